import fs from 'node:fs';
import { expect, test } from 'vitest';
import { blockingPair, createLoneProject, loopguard, plainConfig, treeOf } from '../support/commands.ts';
import { createProject, runners } from '../support/project.ts';
import { describeRepeated, testRepeated } from '../support/repeats.ts';

const SET_UPS = {
  vitest: {
    'a TypeScript Vite config': {
      'vite.config.ts': 'const test: object = { globals: true };\nexport default { plugins: [], test };\n',
    },
    'a CommonJS config with projects': {
      'vitest.config.cjs':
        "module.exports = { test: { projects: [{ test: { name: 'a', globals: true } }] } };",
    },
    'no config': { 'package.json': { scripts: { test: 'vitest' } } },
  },
  jest: {
    'package.json with its own environment and reporters': {
      'package.json': { jest: { testEnvironment: 'node', reporters: ['default'] } },
    },
    'another preset': {
      'jest.config.json': { preset: './base.json', reporters: ['default'] },
      'base.json': { transform: {} },
    },
    projects: { 'jest.config.mjs': "export default { projects: [{ displayName: 'a', transform: {} }] };" },
    'no config': { 'package.json': { scripts: { test: 'jest' } } },
  },
};

describeRepeated(runners)('%s', (runner) => {
  testRepeated(Object.entries(SET_UPS[runner]))(
    'after init, a blocking test fails with %s',
    async (_, files) => {
      const project = createLoneProject({ ...files, ...blockingPair('load') }, [runner, 'loopguard']);
      const first = await loopguard(project, ['init', '--yes']);
      expect(first).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\+ .*loopguard/m) });

      const tree = treeOf(project.dir);
      const second = await loopguard(project, ['init', '--yes']);
      expect(second).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('already sets up loopguard'),
      });
      expect(treeOf(project.dir)).toEqual(tree);

      const run = await project.run(runner, { args: runner === 'vitest' ? ['--globals'] : [] });
      expect(run.output).toContain('BlockingError');
      expect(run.output).toContain('src/load.js:2');
      expect(run.output).toContain('1 blocking site');
      expect(run.output).not.toContain('Validation Warning');
      expect(run.status).toBe(1);
    },
  );
});

test('without a terminal it shows the edit, changes nothing and does not wait', async () => {
  const project = createProject({ 'jest.config.js': 'module.exports = {\n  bail: 1,\n};\n' });
  const tree = treeOf(project.dir);
  const { status, stdout } = await loopguard(project, ['init'], { stdin: 'pipe' });
  expect(stdout).toContain("jest.config.js\n  module.exports = {\n+   preset: 'loopguard',\n    bail: 1,\n");
  expect(stdout).toContain('loopguard init --yes');
  expect(status).toBe(2);
  expect(treeOf(project.dir)).toEqual(tree);
});

test('the command that it then suggests keeps the flags that were given', async () => {
  const project = createProject({ 'package.json': { scripts: { unit: 'jest' } } });
  const flags = ['--recommended', '--runner', 'jest', '--script', 'unit'];
  const { stdout } = await loopguard(project, ['init', ...flags], { stdin: 'pipe' });
  expect(stdout).toContain(`Run loopguard init --yes ${flags.join(' ')} to go ahead.`);
});

test('prints the lines to add where it cannot edit safely', async () => {
  const project = createProject({ 'vitest.config.js': 'export default { ...shared };' });
  const tree = treeOf(project.dir);
  const { status, stdout } = await loopguard(project, ['init', '--yes']);
  expect(stdout).toContain('Cannot edit vitest.config.js safely, because a spread may set plugins.');
  expect(stdout).toContain(
    "  import { loopguard } from 'loopguard/vitest/plugin';\n  plugins: [loopguard()],",
  );
  expect(status).toBe(2);
  expect(treeOf(project.dir)).toEqual(tree);
});

test('edits the config that the test script names, through a link, from a subfolder', async () => {
  const project = createLoneProject({
    'package.json': { scripts: { test: 'jest --config config/jest.json' } },
    'config/real.json': '{ "bail": 1 }',
    'pnpm-lock.yaml': '',
  });
  fs.symlinkSync('real.json', project.at('config/jest.json'));
  const { status, stdout } = await loopguard(project, ['init', '-y'], { cwd: 'config' });
  expect(project.read('config/real.json')).toBe('{ "preset": "loopguard", "bail": 1 }');
  expect(stdout).toContain('pnpm add -D loopguard');
  expect(status).toBe(0);
});

test('sets up both runners of a project that has both', async () => {
  const project = createProject({ ...plainConfig.vitest, ...plainConfig.jest });
  expect(await loopguard(project, ['init', '--yes'])).toMatchObject({ status: 0 });
  expect(project.read('vitest.config.mjs')).toContain('plugins: [loopguard()]');
  expect(project.read('jest.config.js')).toContain("preset: 'loopguard'");
});

test('neither edits nor hides a config that Vitest inherits from above the package', async () => {
  const project = createLoneProject({
    ...plainConfig.vitest,
    'app/package.json': { devDependencies: { vitest: '4' } },
  });
  const tree = treeOf(project.dir);
  const { status, stdout } = await loopguard(project, ['init', '--yes'], { cwd: 'app' });
  expect(stdout).toContain('Cannot edit ../vitest.config.mjs safely, because it is outside this package.');
  expect(status).toBe(2);
  expect(treeOf(project.dir)).toEqual(tree);
});
