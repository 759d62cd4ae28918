import { expect } from 'vitest';
import { fails, passes } from '../../support/scenario';
import { runWithReport } from '../report-support';
import { importLook, look, looked } from './shared';

const blocking = { files: look, source: importLook, tests: { blocks: fails('look();', looked) } };

const customRunner = (version, name, member) => ({
  name: `a custom runner with ${name}`,
  runner: 'vitest',
  ...blocking,
  alone: true,
  matrixOnly: true,
  config: { runner: './runner.mjs' },
  files: {
    ...look,
    'runner.mjs': [
      version < 4.1
        ? `import { VitestTestRunner as Base } from 'vitest/runners';\nimport { getFn } from 'vitest/suite';`
        : `import { TestRunner as Base } from 'vitest';\nconst getFn = Base.getTestFn;`,
      `export default class extends Base { ${member} }`,
    ].join('\n'),
  },
});

export default ({ runner, version }) => [
  {
    name: 'built-ins that cannot be wrapped',
    ...blocking,
    files: { ...look, 'freeze.cjs': `require('fs').promises;\nObject.freeze(require('child_process'));` },
    env: { NODE_OPTIONS: '--require ./freeze.cjs' },
    stops: { has: ['loopguard', 'child_process.'] },
  },
  {
    name: 'a module that an earlier set-up file loaded',
    ...blocking,
    bare: true,
    config:
      runner === 'vitest'
        ? { setupFiles: ['./first.ts', 'loopguard/vitest'] }
        : { setupFiles: ['./first.ts'], setupFilesAfterEnv: ['loopguard/jest/setup'] },
    files: {
      ...look,
      'first.ts': `import 'harmless';\nimport 'copies-early';`,
      'node_modules/harmless/index.js': `exports.read = () => require('fs').readFileSync('a');`,
      'node_modules/copies-early/index.js': `const { statSync } = require('fs');`,
    },
    output: { has: [/copies-early.*not guarded.*(first in setupFiles|preset: 'loopguard')/] },
  },
  {
    name: 'a test that replaces process.env',
    runner: 'jest',
    bare: true,
    config: {
      setupFilesAfterEnv: ['loopguard/jest/setup'],
      reporters: ['default', 'loopguard/jest/reporter'],
    },
    files: look,
    source: importLook,
    tests: { blocks: fails('process.env = {}; look();', looked) },
    check: async ({ project }) => {
      const { report } = await runWithReport(project, 'jest');
      expect(report.sites).toMatchObject([{ file: 'src/look.ts' }]);
    },
  },
  {
    name: 'a vm pool without the preload',
    runner: 'vitest',
    bare: true,
    config: { pool: 'vmThreads', setupFiles: ['loopguard/vitest'] },
    tests: { 'says so': passes('expect(1).toBe(1);') },
    output: { has: ['vm pool', 'plugins: [loopguard()]'] },
  },
  customRunner(version, 'its own runTask', 'runTask(test) { return getFn(test)(); }'),
  {
    ...customRunner(
      version,
      'hooks that hide the inherited ones',
      'onBeforeRunSuite() {} onAfterRunSuite() {}',
    ),
    stops: { has: ['not guarded', 'super.onBeforeRunSuite'] },
  },
  {
    name: 'a Vitest whose hooks are missing',
    when: runner === 'vitest' && version >= 4.1,
    ...blocking,
    bare: true,
    config: { setupFiles: ['./remove-hook.ts', 'loopguard/vitest'] },
    files: {
      ...look,
      'remove-hook.ts': `import { TestRunner } from 'vitest';\nTestRunner.getTestFn = undefined;`,
    },
    stops: { has: ['loopguard', /Vitest/] },
  },
  {
    name: 'a test runner other than jest-circus',
    runner: 'jest',
    ...blocking,
    config: { testRunner: './runner.cjs' },
    files: {
      ...look,
      'runner.cjs': `
        module.exports = async (globalConfig, config, environment, runtime, testFilePath) => {
          for (const file of config.setupFilesAfterEnv) runtime.requireModule(file);
          return { ...require('@jest/test-result').createEmptyTestResult(), testFilePath };
        };
      `,
    },
    stops: { has: ['loopguard', 'jest-circus'] },
  },
];
