import { expect, test } from 'vitest';
import { blockingPair, loopguard } from '../support/commands.ts';
import { createProject, runners } from '../support/project.ts';
import { describeRepeated, testRepeated } from '../support/repeats.ts';
import { configFor } from './report-support.ts';

const FILE = 'loopguard-baseline.json';
const entryIn = (folder) => ({
  file: `${folder}src/a.js`,
  function: 'a',
  api: 'fs.statSync',
  reason: 'later',
});
const baselineIn = (folder) => ({ version: 1, entries: [entryIn(folder)] });

describeRepeated(runners)('%s: a new config that moves the root', (runner) => {
  test('up names the baseline that it leaves behind, and baseline carries it over', async () => {
    const [[config, text]] = Object.entries(configFor(runner));
    const project = createProject({
      'loopguard.config.json': {},
      'app/package.json': {},
      [`app/${config}`]: text,
      [`app/${FILE}`]: baselineIn(''),
      ...blockingPair('a', 'app/'),
    });
    const inApp = { cwd: 'app' };
    expect((await project.run(runner, inApp)).stderr).toContain(`The baseline app/${FILE} is not read here`);
    expect((await loopguard(project, ['baseline'], inApp)).stdout).toContain(
      `Carried over 1 entry from ${FILE}`,
    );
    expect(JSON.parse(project.read(FILE))).toEqual(baselineIn('app/'));
    expect(await project.run(runner, inApp)).toMatchObject({
      status: 0,
      output: expect.not.stringContaining('not read'),
    });
  });

  test('down, for one project, does the same, and pruning waits for it', async () => {
    const projectOf = (name) =>
      runner === 'jest'
        ? `{ displayName: '${name}', rootDir: '${name}', preset: 'loopguard', transform: {} }`
        : `{ extends: true, test: { name: '${name}', root: '${name}' } }`;
    const project = createProject({
      ...configFor(runner, `projects: [${['api', 'web'].map(projectOf)}]`),
      [FILE]: { version: 1, entries: ['api/', 'web/'].map(entryIn) },
      'web/loopguard.config.json': {},
      ...blockingPair('a', 'api/'),
      ...blockingPair('a', 'web/'),
    });
    expect((await project.run(runner)).stderr).toContain(`The baseline ../${FILE} is not read here`);
    await loopguard(project, ['baseline', '--prune']);
    await loopguard(project, ['baseline']);
    expect(JSON.parse(project.read(`web/${FILE}`))).toEqual(baselineIn(''));
  });
});

testRepeated(runners)(
  '%s: with no reporter, the worker names the baseline that is left behind',
  async (runner) => {
    const config =
      runner === 'jest'
        ? { 'app/jest.config.json': { setupFilesAfterEnv: ['loopguard/jest/setup'], transform: {} } }
        : {
            'app/vitest.config.mjs':
              "export default { test: { globals: true, setupFiles: ['loopguard/vitest'] } };",
          };
    const project = createProject({
      'loopguard.config.json': {},
      'app/package.json': {},
      [`app/${FILE}`]: baselineIn(''),
      ...config,
      ...blockingPair('a', 'app/'),
    });
    expect((await project.run(runner, { cwd: 'app' })).output).toContain(
      `The baseline app/${FILE} is not read here`,
    );
  },
);
