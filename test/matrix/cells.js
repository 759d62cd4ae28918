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

/** Cells name the topics that they leave out, so that a new one runs everywhere. */
const without = (topics) => topics.map((topic) => `-${topic}`).join(',') || undefined;

/** Each of these scenarios takes a process, to test code that every runner shares. */
const SHARED = ['bad-options', 'config-files', 'bounded', 'recipes'];

/** The scenarios, and what else depends on the runner's version. */
const whole = (install, node) =>
  on(install, node, 'all', { files: [TABLE, ...COMMANDS], topics: without(SHARED) });

/** What depends on Node's version and on no runner. */
const plainNode = (node) =>
  on('libraries', node, `node-${node}`, {
    files: [
      'test/e2e/no-adapter',
      'test/e2e/node-functions',
      'test/e2e/late-built-ins',
      'test/e2e/monitor',
      'test/e2e/node-hints',
    ],
  });

/** Topics that only some variants can change, with the names of those variants. */
const ONLY_FOR = [
  // Where clocks, threads or source positions differ.
  [['busy-wait', 'stalls'], /thread|vm|jsdom|coverage|downlevel|esm/i],
  [['measure'], /thread|vm|jsdom/i],
  // Where the source is rewritten, or its path is unusual.
  [['function-names', 'hints', 'rules'], /coverage|downlevel|ts-jest|swc|esm|path|vm/],
  // Where the guard gets in by another way, or outlives a file.
  [['options'], /setup|environment|isolate/],
  [
    ['whose-call', 'kinds-of-test', 'block-helpers'],
    /setup|environment|isolate|vm|jsdom|esm|handles|babel-downlevel/,
  ],
  // Where modules are loaded in another way.
  [['libraries-by-name'], /setup|isolate|thread|vm|jsdom|esm|reset|swc$|ts-jest$/i],
];

/** `nodes` maps each variant of test/support/variants.ts to a Node version. */
const variants = (install, nodes) =>
  Object.entries(nodes).map(([variant, node]) => {
    const leftOut = ONLY_FOR.flatMap(([topics, names]) => (names.test(variant) ? [] : topics));
    return on(install, node, variant, { files: [TABLE], variant, topics: without(leftOut) });
  });

/** The oldest and the newest of each runner, on the oldest and the newest Node. */
const ENDS = { 'vitest-3': 20, 'vitest-5': 26, 'jest-29': 20, 'jest-30': 26 };

/** `titles` is a pattern for the tests of the file that depend on a runner's or Node's internals. */
const atBothEnds = (name, titles) =>
  Object.entries(ENDS).map(([install, node]) =>
    on(install, node, name, { files: [`test/e2e/${name}.test.ts`], titles }),
  );

const slow = (install, node, topics) => on(install, node, topics, { files: [SLOW_TABLE], topics });
const file = (install, node, name) => on(install, node, name, { files: [`test/matrix/${name}.test.ts`] });

/** A process starts several times slower under Wine, so these are the topics that paths can change. */
const windows = (runners) =>
  Object.entries({
    rules: { files: [TABLE], topics: 'rules,function-names,import-forms,requests' },
    commands: { files: ['test/matrix/windows'] },
  }).map(([name, selection]) => on('windows', 'windows', `${runners}-${name}`, { runners, ...selection }));

/** The longest come first, so that the cores finish together. */
export const cells = [
  slow('native', undefined, 'native'),
  slow('addons', undefined, 'addons'),
  ...['native', 'addons'].map((install) =>
    on(install, undefined, 'hints', { files: ['test/matrix/hints.test.ts'], titles: `^${install} ` }),
  ),
  ...['vitest', 'jest'].flatMap(windows),
  whole('vitest-5', 24),
  whole('vitest-3', 20),
  whole('jest-29', 22),
  // `npm test` and the pnpm cell have the rest for Jest 30, so here only Node differs.
  on('jest-30', 26, 'default', { files: [TABLE], variant: 'default' }),
  file('vitest-4', undefined, 'package'),
  ...atBothEnds('hangs', 'endless loop|child: |concurrent|beforeEach|original source|watch mode'),
  slow('vitest-5', 22, 'scale'),
  slow('jest-30', 24, 'scale'),
  on('pnpm', 22, 'entry-points', { files: [TABLE], topics: 'entry-points,import-forms,never-silently-off' }),
  file('pnpm', 22, 'package-managers'),
  slow('libraries', 22, 'libraries'),
  ...variants('vitest-3', { vmThreads: 20, 'no-isolate': 24 }),
  ...variants('vitest-4.0', { 'imported-setup': 20 }),
  ...variants('vitest-4', {
    'setup-file': 22,
    vmForks: 24,
    'happy-dom': 22,
    'coverage-istanbul': 20,
    'odd-path': 20,
  }),
  ...variants('vitest-5', { threads: 26, vmThreads: 22, 'no-isolate': 26, jsdom: 24, 'coverage-v8': 24 }),
  ...variants('jest-29', {
    'setup-file': 20,
    workers: 24,
    'ts-jest-downlevel': 20,
    swc: 22,
    'coverage-v8': 20,
  }),
  ...variants('jest-30.0', { environment: 22 }),
  ...variants('jest-30', {
    'worker-threads': 22,
    jsdom: 22,
    'babel-downlevel': 20,
    'ts-jest': 24,
    'swc-downlevel': 20,
    esm: 24,
    'coverage-babel': 20,
    'reset-modules': 22,
    'open-handles': 20,
    'odd-path': 22,
  }),
  ...atBothEnds('frameworks'),
  ...[20, 24].map((node) =>
    on('servers', node, `node-${node}`, { files: ['test/matrix/request-kinds', 'test/matrix/sqlite'] }),
  ),
  ...atBothEnds('scan-script', 'get from (export|a program)|passes arguments on'),
  // Exactly the lowest version of each dependency that package.json allows.
  on('oldest', 20, 'dependencies', {
    runners: 'jest',
    files: [TABLE, 'test/e2e/released-files'],
    topics: 'config-files,function-names,message,rules',
  }),
  file('task-runners', 22, 'task-runners'),
  file('other-runners', 24, 'other-runners'),
  ...[22, 26].map((node) =>
    on('other-runners', node, `run-${node}`, {
      runners: 'none',
      files: ['test/e2e/run.test.ts'],
      titles: 'killed|cluster',
    }),
  ),
  ...[22, 24, 26].map(plainNode),
  slow('jest-29', 22, 'leaks'),
  slow('jest-30', 20, 'leaks'),
  file('vitest-3', 20, 'watch'),
  file('vitest-5', 24, 'watch'),
  file('vitest-4', 20, 'browser'),
  file('vitest-4', 20, 'bench'),
  file('vitest-5', 24, 'bench'),
];

/** Each is close to a cell that does run in CI, whose time is limited. They run with `--all`, or when named. */
export const ON_REQUEST = [
  'vitest-3/frameworks vitest-3/no-isolate',
  'vitest-4/vmForks vitest-4/happy-dom vitest-4/bench',
  'vitest-5/scale vitest-5/vmThreads vitest-5/coverage-v8 vitest-5/scan-script',
  'jest-29/swc jest-29/coverage-v8 jest-29/leaks',
  'jest-30/hangs jest-30/frameworks jest-30/scan-script jest-30/worker-threads jest-30/babel-downlevel',
  'jest-30/ts-jest jest-30/reset-modules jest-30/open-handles jest-30/odd-path',
  'libraries/node-22 other-runners/run-22',
  // Not close to any, but its install alone takes a minute.
  'task-runners/task-runners',
].flatMap((names) => names.split(' '));
