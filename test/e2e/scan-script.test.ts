import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import {
  blockingPair,
  createLoneProject,
  expectInterruptToEndRunner,
  inFolder,
  loopguard,
  plainConfig,
  startOf,
  treeOf,
} from '../support/commands.ts';
import { cli, createProject, packageDir, runners } from '../support/project.ts';
import { describeRepeated, testRepeated } from '../support/repeats.ts';

/** A suite that empties whichever database its environment names. */
const DATABASE = {
  ...blockingPair('load'),
  '.env.test': 'DB=test.db\n',
  'dev.db': 'precious',
  'db.test.js': `beforeEach(() => require('node:fs/promises').writeFile(process.env.DB ?? 'dev.db', ''));
    test('sees nothing of the hook', () => {
      const { NODE_OPTIONS, PATH } = process.env;
      expect([NODE_OPTIONS, PATH, ...process.execArgv].join()).not.toContain('loopguard-scan');
    });`,
};

describeRepeated(runners)('%s', (runner) => {
  const start = startOf(runner);
  const withScripts = (scripts, files) =>
    createProject({
      ...plainConfig[runner],
      'package.json': { scripts, devDependencies: { [runner]: '*' } },
      ...files,
    });

  testRepeated([
    ['dotenv', `dotenv -e .env.test -- ${start}`, {}],
    ['export, with NODE_OPTIONS overwritten', `export DB=test.db NODE_OPTIONS=--no-warnings && ${start}`, {}],
    ['dotenv behind loopguard run', `node "${cli}" run --baseline -- dotenv -e .env.test -- ${start}`, {}],
    ['a shell script', 'sh test.sh', { 'test.sh': `set -a\n. ./.env.test\nexec ${start} "$@"\n` }],
    [
      'a program of its own',
      'node run.js',
      {
        'run.js': `const env = { PATH: process.env.PATH, DB: 'test.db' };
          require('node:child_process').execSync('${start}', { env, stdio: 'inherit' });`,
      },
    ],
  ])('the tests keep the environment that they get from %s', async (_, script, files) => {
    const project = withScripts({ test: script }, { ...DATABASE, ...files });
    const tree = treeOf(project.dir);
    const { status, stdout, stderr } = await loopguard(project, ['scan']);
    expect(stderr).toMatch(/^Running npm test itself under the guard/);
    expect(stdout, stderr).toContain('src/load.js:2');
    expect(status, stderr).toBe(1);
    expect(treeOf(project.dir)).toEqual({ ...tree, 'test.db': '' });
  });

  test('every start of the runner counts, and arguments cannot move tests between them', async () => {
    const project = withScripts(
      { test: 'run-s test:*', 'test:unit': `${start} unit/`, 'test:db': `DB=test.db ${start} db/` },
      { ...blockingPair('save', 'unit/'), ...inFolder('db', DATABASE), 'dev.db': 'precious' },
    );
    const refused = await loopguard(project, ['scan', '--', 'db.test']);
    expect(refused.stderr).toMatch(/^loopguard: no test ran.* npx loopguard scan --script test:unit -- /);
    expect(refused.status).toBe(2);

    const one = await loopguard(project, ['scan', '--script', 'test:unit', '--json', 'one.json']);
    expect(JSON.parse(project.read('one.json')).sites, one.output).toHaveLength(1);

    const all = await loopguard(project, ['baseline']);
    expect(project.read('loopguard-baseline.json'), all.output).toMatch(
      /db\/src\/load\.js[^]*unit\/src\/save\.js/,
    );
    expect(all.stderr).not.toContain('only a part of the test script');
    expect(project.read('dev.db')).toBe('precious');
  });

  test('follows the script into a folder, passes arguments on, and shows none of them', async () => {
    const files = { ...plainConfig[runner], ...blockingPair('load'), ...blockingPair('save') };
    const project = createProject({
      'package.json': { scripts: { test: `cd server && ${start} -t "works|$TOKEN"` } },
      ...inFolder('server', files),
    });
    const { status, stdout, output } = await loopguard(project, ['scan', '--', 'save', '--watch'], {
      env: { TOKEN: 'hunter2' },
    });
    expect(stdout, output).toContain('src/save.js:2');
    expect(output).not.toMatch(/load\.js|hunter2/);
    expect(status).toBe(1);
  });

  test("runs the script through the project's package manager, or refuses without it", async () => {
    const project = withScripts({ test: `dotenv -e .env.test -- ${start}` }, { ...DATABASE, 'bun.lock': '' });
    const without = await loopguard(project, ['scan'], { env: { PATH: project.at('tools') } });
    expect(without.stderr).toMatch(/^loopguard: no test ran.*bun is not on the PATH: npm install/);

    project.write({ 'tools/bun': '#!/bin/sh\necho "$@" > asked\nexec npm "$@"\n' });
    fs.chmodSync(project.at('tools/bun'), 0o755);
    const PATH = project.at('tools') + path.delimiter + process.env.PATH;
    const { status, stderr } = await loopguard(project, ['scan'], { env: { PATH } });
    expect([status, project.read('asked'), project.read('dev.db')], stderr).toEqual([
      1,
      'run test\n',
      'precious',
    ]);
  });

  test("keeps a monorepo's packages apart, each with its own baseline", async () => {
    const member = (name) =>
      inFolder(`packages/${name}`, {
        'package.json': { name, scripts: { test: start } },
        ...plainConfig[runner],
        ...blockingPair('load'),
      });
    const project = createLoneProject({
      'package.json': { workspaces: ['packages/*'], scripts: { test: 'npm test --workspaces' } },
      ...member('api'),
      ...member('web'),
    });
    const env = { PATH: path.join(packageDir(runner), '../.bin') + path.delimiter + process.env.PATH };
    const { stdout, output } = await loopguard(project, ['scan'], { env });
    expect(stdout, output).toContain('api/src/load.js:2');
    expect(stdout).toContain('web/src/load.js:2');
    await loopguard(project, ['baseline'], { env });
    for (const name of ['api', 'web'])
      expect(project.read(`packages/${name}/loopguard-baseline.json`)).toContain('"src/load.js"');
  });

  test('says so when the script ends before its tests', async () => {
    const project = withScripts({ test: `node seed.js && ${start}` }, { 'seed.js': "throw 'no database';" });
    const { status, stderr } = await loopguard(project, ['scan']);
    expect(stderr).toMatch(
      /no database[^]*nothing was guarded: npm test ended \(exit code 1\) without starting/,
    );
    expect(status).toBe(2);
  });

  test("ends the script's runner when it is interrupted", () =>
    expectInterruptToEndRunner(withScripts({ test: `export A=1 && ${start}` })));
});

test.runIf(runners.includes('jest'))(
  "Node's own options apply, and Jest's program needs no extension",
  async () => {
    const script = 'node --import ./env.mjs node_modules/jest/bin/jest';
    const files = { ...DATABASE, ...plainConfig.jest, 'env.mjs': "process.env.DB = 'test.db';" };
    const project = createLoneProject(
      { ...files, 'package.json': { scripts: { test: `cd . && ${script}` } } },
      ['jest'],
    );
    const { status, output } = await loopguard(project, ['scan']);
    expect([status, project.read('dev.db')], output).toEqual([1, 'precious']);
  },
);

test.runIf(runners.length > 1)(
  'a script with both runners runs once, and --runner leaves the other out',
  async () => {
    const project = createProject({
      'package.json': { scripts: { test: 'echo run >> log && vitest run --globals a/ && jest b/' } },
      ...blockingPair('load', 'a/'),
      ...blockingPair('save', 'b/'),
      'vitest.config.mjs': "export default { test: { include: ['a/*.test.js'] } };",
      'jest.config.json': { roots: ['b'], transform: {} },
    });
    const { stdout } = await loopguard(project, ['scan', '--runner', 'jest']);
    expect(stdout).toContain('b/src/save.js');
    expect(stdout).not.toContain('load.js');
    const { output } = await loopguard(project, ['baseline']);
    expect(project.read('loopguard-baseline.json'), output).toMatch(/load\.js[^]*save\.js/);
    expect(project.read('log')).toBe('run\nrun\n');
  },
);
