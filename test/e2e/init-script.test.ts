import fs from 'node:fs';
import { expect, test } from 'vitest';
import { blockingPair, inFolder, loopguard, npmTest, plainConfig, startOf } from '../support/commands.ts';
import { createProject, runners } from '../support/project.ts';
import { describeRepeated, testRepeated } from '../support/repeats.ts';

const scripts = (test, more) => ({ 'package.json': { scripts: { test, ...more } } });
const inSubfolder = (runner) => inFolder('web', { ...plainConfig[runner], ...blockingPair('load') });

/** In each, web/src/load.js blocks. */
const LAYOUTS = {
  vitest: {
    cd: { ...scripts('cd web && vitest run'), ...inSubfolder('vitest') },
    '--root': { ...scripts('vitest run --root web'), ...plainConfig.vitest, ...inSubfolder('vitest') },
    'a second start': {
      ...scripts('run-s a b', { a: 'vitest run none --passWithNoTests', b: 'vitest run -c b.config.mjs' }),
      ...plainConfig.vitest,
      'b.config.mjs': plainConfig.vitest['vitest.config.mjs'],
      ...blockingPair('load', 'web/'),
    },
    'one of two projects set up': {
      ...scripts('vitest run'),
      'vitest.config.mjs': `import { loopguard } from 'loopguard/vitest/plugin';
        export default { test: { projects: [{ plugins: [loopguard()], test: { name: 'api', root: 'api' } }, 'web'] } };`,
      ...inSubfolder('vitest'),
    },
  },
  jest: {
    cd: { ...scripts('cd web && jest'), ...inSubfolder('jest') },
    '--preset': {
      ...scripts('jest --preset ./base.json'),
      'base.json': { transform: {} },
      'jest.config.json': { preset: 'loopguard' },
      ...blockingPair('load', 'web/'),
    },
    '--projects': { ...scripts('jest --projects api web'), 'api/package.json': {}, ...inSubfolder('jest') },
    'one of two projects set up': {
      ...scripts('jest'),
      'jest.config.json': { projects: ['<rootDir>/{api,web}'] },
      'api/jest.config.json': { preset: 'loopguard' },
      ...inSubfolder('jest'),
    },
  },
};

/** A config whose root is not the package's folder. */
const ROOTED = {
  vitest: { 'vitest.config.mjs': "export default { root: ['w', 'eb'].join(''), test: { globals: true } };" },
  jest: { 'jest.config.json': { rootDir: 'web', transform: {} } },
};

describeRepeated(runners)('%s', (runner) => {
  const start = startOf(runner);

  testRepeated(Object.entries(LAYOUTS[runner]))(
    'after init, npm test is guarded with %s',
    async (_, files) => {
      const project = createProject(files);
      const init = await loopguard(project, ['init', '--yes']);
      expect(init.status, init.output).toBe(0);
      const again = await loopguard(project, ['init']);
      expect(again.status, again.output).toBe(0);
      const { status, output } = await npmTest(project);
      expect(output).toMatch(/BlockingError[^]*src\/load\.js:2/);
      expect(status).toBe(1);
    },
  );

  test.each([
    ['make test', 'the test script uses make'],
    ['npm test --workspaces', 'Run init in each package'],
    [`cd "$APP" && ${start}`, 'a shell works out'],
    [`${start} --config $CONFIG`, 'a shell works out'],
    [`LOOPGUARD=off ${start}`, 'switches the guard off'],
  ])('init does not claim success for %s', async (script, reason) => {
    const project = createProject({ ...scripts(script), ...plainConfig[runner] });
    const { status, stdout } = await loopguard(project, ['init', '--yes']);
    expect(stdout).toContain(reason);
    expect(stdout).not.toContain('Next:');
    expect(status).toBe(2);
  });

  test('--recommended writes a config once, and prints the missing lines beside an existing one', async () => {
    const project = createProject({ ...scripts(start), ...plainConfig[runner] });
    const init = () => loopguard(project, ['init', '--recommended', '--yes']);
    expect(await init()).toMatchObject({ status: 0 });
    expect(JSON.parse(project.read('loopguard.config.json'))).toEqual({
      only: 'app',
      stallMs: 100,
      hangMs: 30000,
    });
    expect((await init()).stdout).toContain('already has the recommended options');

    project.write({ 'loopguard.config.json': '{ "stallMs": 20 }' });
    const { status, stdout } = await init();
    expect(stdout).toContain('\n  "only": "app",\n  "hangMs": 30000,\n');
    expect([status, project.read('loopguard.config.json')]).toEqual([0, '{ "stallMs": 20 }']);
  });

  test("--recommended keeps a baseline in the runner's root in use", async () => {
    const project = createProject({
      ...scripts(start),
      ...ROOTED[runner],
      ...blockingPair('load', 'web/'),
      'web/loopguard-baseline.json': {
        version: 1,
        entries: [{ file: 'src/load.js', function: 'load', api: 'fs.statSync' }],
      },
    });
    const init = await loopguard(project, ['init', '--recommended', '--yes']);
    expect(init.status, init.output).toBe(0);
    expect(fs.existsSync(project.at('web/loopguard.config.json'))).toBe(true);
    const { status, output } = await npmTest(project);
    expect(output).toContain('baseline');
    expect(status, output).toBe(0);
  });
});

test.each([
  ['jest --preset ts-jest --setupFilesAfterEnv ./a.js', 'Add this file to that option'],
  [`jest --config '{"bail":1}'`, "gives Jest's config as text"],
])('init says what to add to %s', async (script, advice) => {
  const { status, stdout } = await loopguard(createProject({ ...scripts(script), ...plainConfig.jest }), [
    'init',
    '-y',
  ]);
  expect(stdout).toContain(advice);
  expect(status).toBe(2);
});
