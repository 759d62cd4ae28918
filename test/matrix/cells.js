// What the matrix runs. A cell is one install, one Node and one selection of tests. Without `node`, it uses the
// Node that runs the matrix, for which the native addons were compiled.

const TABLE = 'test/e2e/scenarios.test.ts';
const SLOW_TABLE = 'test/matrix/scenarios.test.ts';
const COMMANDS = ['test/e2e/summary', 'test/e2e/adoption'];
const BOTH = 'vitest,jest';

const on = (install, node, name, selection) => ({
  name: `${install}/${name}`,
  install,
  node,
  runners: /^(vitest|jest)-/.exec(install)?.[1] ?? BOTH,
  ...selection,
});

/** Every scenario, and what else depends on the runner's version. */
const whole = (install, node) =>
  on(install, node, 'all', {
    files: [TABLE, ...COMMANDS, 'test/e2e/no-adapter', 'test/e2e/node-functions', 'test/e2e/monitor'],
  });

/** `nodes` maps each variant of test/support/variants.ts to a Node version. */
const variants = (install, nodes) =>
  Object.entries(nodes).map(([variant, node]) => on(install, node, variant, { files: [TABLE], variant }));

const slow = (install, node, topics) => on(install, node, topics, { files: [SLOW_TABLE], topics });
const file = (install, node, name) => on(install, node, name, { files: [`test/matrix/${name}.test.ts`] });

/** The longest come first, so that the cores finish together. */
export const cells = [
  file('vitest-4', undefined, 'package'),
  whole('vitest-3', 20),
  whole('vitest-4', 22),
  whole('vitest-5', 24),
  whole('jest-29', 20),
  whole('jest-30', 26),
  slow('vitest-5', 22, 'scale'),
  slow('jest-30', 24, 'scale'),
  on('pnpm', 22, 'entry-points', { files: [TABLE], topics: 'entry-points,import-forms,function-names' }),
  slow('libraries', 22, 'libraries'),
  slow('native', undefined, 'native'),
  ...variants('vitest-3', {
    'setup-file': 22,
    vmThreads: 20,
    'no-isolate': 24,
    jsdom: 20,
    'coverage-v8': 22,
  }),
  ...variants('vitest-4.0', { default: 20 }),
  ...variants('vitest-4', {
    threads: 20,
    vmForks: 24,
    'no-isolate': 20,
    vmThreads: 20,
    'imported-setup': 22,
    'happy-dom': 22,
    'coverage-istanbul': 20,
    'odd-path': 20,
  }),
  ...variants('vitest-5', {
    'setup-file': 26,
    threads: 26,
    vmThreads: 22,
    vmForks: 26,
    'no-isolate': 24,
    jsdom: 24,
    'coverage-v8': 24,
  }),
  ...variants('jest-29', {
    'setup-file': 22,
    workers: 24,
    jsdom: 20,
    'ts-jest-downlevel': 20,
    swc: 22,
    esm: 20,
    'coverage-v8': 22,
  }),
  ...variants('jest-30.0', { default: 22 }),
  ...variants('jest-30', {
    environment: 24,
    'setup-file': 20,
    'worker-threads': 22,
    jsdom: 22,
    'babel-downlevel': 20,
    'ts-jest': 24,
    'swc-downlevel': 20,
    esm: 24,
    'coverage-babel': 20,
    'coverage-v8': 24,
    'reset-modules': 22,
    'open-handles': 20,
    'odd-path': 22,
  }),
  slow('jest-29', 22, 'leaks'),
  slow('jest-30', 20, 'leaks'),
  file('vitest-3', 20, 'watch'),
  file('vitest-5', 24, 'watch'),
  file('vitest-4', 20, 'browser'),
  file('vitest-4', 20, 'bench'),
  file('vitest-5', 24, 'bench'),
];
