// What scan reads in the source, against what really ran. The reading itself has unit tests.
import { expect, test } from 'vitest';
import { loopguard, plainConfig, startOf } from '../support/commands';
import { createProject, runners } from '../support/project';
import { testRepeated } from '../support/repeats';

const NAMES = 'atLoad inHook afterTests inBlock byRule spied mocked never excused inOtherShard'.split(' ');

// The types and the blank lines make the transformed code's lines differ from these.
const FILES = {
  'src/shell.ts': `import cp from 'node:child_process';
interface Unused {
  field: string;
}
${NAMES.map((name) => `export function ${name}(): unknown {\n\n  return cp.spawnSync('no-such-program');\n}`).join('\n')}
atLoad();`,
  'src/lists.ts': 'export const common = (a, b) => a.filter((each) => b.includes(each));',
  'boot.js': "exports.unused = () => require('node:child_process').execSync('a');",
  'a.test.ts': `import cp from 'node:child_process';
import { allowBlocking } from 'loopguard';
import * as shell from './src/shell';
const mocks = globalThis.vi ?? jest;
beforeEach(() => void shell.inHook());
afterAll(() => void shell.afterTests());
test('calls', () => {
  allowBlocking(shell.inBlock);
  shell.byRule();
  const spy = mocks.spyOn(cp, 'spawnSync');
  allowBlocking(shell.spied);
  spy.mockImplementation(() => {});
  shell.mocked();
  spy.mockRestore();
});`,
  'b.test.ts':
    "import { inOtherShard } from './src/shell';\nbeforeAll(() => void inOtherShard());\ntest('b', () => {});",
};

const options = { allow: [{ function: ['byRule', 'excused'] }] };
const CONFIG = {
  vitest: {
    'vitest.config.mjs': `import loopguard from 'loopguard/vitest/plugin';
      export default { plugins: [loopguard(${JSON.stringify(options)})], test: { globals: true, setupFiles: ['./boot.js'] } };`,
  },
  jest: {
    'jest.config.json': {
      preset: 'loopguard',
      setupFiles: ['./boot.js'],
      testEnvironmentOptions: { loopguard: options },
    },
    'babel.config.json': {
      presets: ['@babel/preset-typescript'],
      plugins: ['@babel/plugin-transform-modules-commonjs'],
    },
  },
};

testRepeated(runners)(
  'under %s, a call that ran in any way or in any shard is not listed',
  async (runner) => {
    const project = createProject({
      ...FILES,
      ...CONFIG[runner],
      'package.json': { devDependencies: { [runner]: '*' } },
    });
    for (const index of [1, 2]) {
      const shard = await loopguard(project, [
        'scan',
        '--json',
        `runs/${index}.json`,
        '--',
        `--shard=${index}/2`,
      ]);
      expect(shard.status, shard.output).toBe(0);
      expect(shard.stdout).toMatch(
        /longer than it should be[^]*src\/shell\.ts:35 +never[^]*src\/lists\.ts:1 +common/,
      );
    }
    const { stdout } = await loopguard(project, ['report', 'runs', '--format', 'json']);
    const { unreached, suspects, summary } = JSON.parse(stdout);
    expect(unreached.map((call) => call.function)).toEqual(['mocked', 'never']);
    expect(suspects).toMatchObject([
      { file: 'src/lists.ts', line: 1, function: 'common', kind: 'nested-search' },
    ]);
    expect(summary.source).toMatchObject({ calls: 10, reached: 7, allowed: 1 });
  },
);

test('a scan of another script than the tests says that its list may be too long', async () => {
  const [runner] = runners;
  const project = createProject({
    ...plainConfig[runner],
    'package.json': { scripts: { unit: startOf(runner) }, devDependencies: { [runner]: '*' } },
    'src/shell.js': FILES['boot.js'],
    'a.test.js': "test('a', () => {});",
  });
  const { status, output } = await loopguard(project, ['scan', '--script', 'unit']);
  expect(output).toContain('src/shell.js:1');
  expect(output).toMatch(/longer\s+than\s+it\s+should\s+be/);
  expect(status).toBe(0);
});
