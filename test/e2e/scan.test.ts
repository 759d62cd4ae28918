import fs from 'node:fs';
import { expect, test } from 'vitest';
import {
  blockingPair,
  createLoneProject,
  expectInterruptToEndRunner,
  loopguard,
  plainConfig,
  treeOf,
} from '../support/commands.ts';
import { USED, work } from '../support/cpu-work.ts';
import { createProject, runners } from '../support/project.ts';
import { describeRepeated, testRepeated } from '../support/repeats.ts';

/** Two projects, a setup file, and everything that makes a run write files. */
const BUSY_CONFIG = {
  vitest: {
    'package.json': { type: 'commonjs', scripts: { test: 'FROM_SCRIPT=yes vitest -c test.config.mjs -u' } },
    'test.config.mjs': `export default { test: {
      reporters: [['junit', { outputFile: 'junit.xml' }]], coverage: { enabled: true },
      projects: [{ test: { name: 'api', root: 'api', globals: true, setupFiles: ['./setup.js'] } }, 'web'],
    } };`,
    'web/vitest.config.mjs': "export default { test: { globals: true, pool: 'threads' } };",
  },
  jest: {
    'package.json': {
      scripts: { test: 'FROM_SCRIPT=yes jest -c test.config.json -u --json --outputFile=o' },
    },
    'test.config.json': {
      reporters: ['<rootDir>/writer.js'],
      collectCoverage: true,
      projects: [{ displayName: 'api', rootDir: 'api', setupFilesAfterEnv: ['./setup.js'] }, '<rootDir>/web'],
    },
    'web/jest.config.json': { testEnvironment: './environment.js', cacheDirectory: '<rootDir>/.cache' },
    'web/environment.js': `const fromJest = require('node:module').createRequire(require.resolve('jest'));
      module.exports = fromJest('jest-environment-node').TestEnvironment;`,
    'writer.js':
      "module.exports = class { onRunComplete() { require('fs').writeFileSync('junit.xml', ''); } };",
  },
};

describeRepeated(runners)('%s', (runner) => {
  const plainProject = (files) => createProject({ ...plainConfig[runner], ...files });

  test("guards every project with the project's own set-up, without being installed, and changes no file", async () => {
    const project = createLoneProject(
      {
        ...BUSY_CONFIG[runner],
        ...blockingPair('load', 'web/'),
        'node_modules/shell/index.js': "exports.run = () => require('child_process').execSync('exit 0');",
        'api/setup.js': 'globalThis.fromSetup = true;',
        'api/src/jobs.js':
          "const shell = require('shell');\nexports.work = function work() { shell.run(); };",
        'api/jobs.test.js': `const { work } = require('./src/jobs.js');
          test('works twice', () => {
            work(); work();
            expect([globalThis.fromSetup, process.env.FROM_SCRIPT, process.env.NODE_ENV]).toEqual([true, 'yes', 'test']);
          });`,
      },
      [runner],
    );
    const temp = createProject();
    const tree = treeOf(project.dir);
    const { status, stdout, stderr } = await loopguard(project, ['scan', '--json', temp.at('found.json')], {
      env: { TMPDIR: temp.dir },
    });

    expect(stdout, stderr).toMatch(
      /1\. child_process\.execSync.* ×2 .*api\/src\/jobs\.js:2.* work.*shell\n.*works twice\n +fix +\w/,
    );
    expect(stdout).toMatch(/2\. fs\.statSync.*web\/src\/load\.js:2/);
    expect(stdout).toContain('2 blocking sites in 2 guarded tests');
    expect(stderr).toContain('2 of 2 test files done');
    expect(status, stderr).toBe(1);
    expect(JSON.parse(temp.read('found.json')).summary).toMatchObject({ sites: 2, failedTests: 0 });
    expect(treeOf(project.dir)).toEqual(tree);
    expect(fs.readdirSync(temp.dir).filter((name) => name.includes('loopguard'))).toEqual([]);
  });

  test('measures CPU work unasked, and lists test code only under --all', async () => {
    const project = plainProject({
      'src/hash.js': `${USED}\n${work('hashMany', 300)}\nexports.hash = hashMany;`,
      'hash.test.js': `const { hash } = require('./src/hash.js');
        test('hashes', () => { hash(); }, 100_000);
        test('reads a fixture', () => { require('node:fs').statSync(__filename); });`,
    });
    const brief = await loopguard(project, ['scan', '--json', 'found.json']);
    const { advisories, sites } = JSON.parse(project.read('found.json'));
    expect(advisories).toContainEqual(expect.objectContaining({ api: 'stall', file: 'src/hash.js' }));
    expect(sites).toMatchObject([{ api: 'fs.statSync' }]);
    expect(brief.stdout).toContain('src/hash.js');
    expect(brief.stdout).not.toContain('hash.test.js:3');
    expect((await loopguard(project, ['scan', '--all'])).stdout).toContain('hash.test.js:3');
  });

  test('passes arguments on, and says when there are no findings', async () => {
    const project = plainProject({ ...blockingPair('load'), 'calm.test.js': "test('calm', () => {});" });
    const { status, stdout, stderr } = await loopguard(project, ['scan', '--', 'calm', '--watch']);
    expect(stdout).toContain('No findings in 1 guarded test');
    expect(stderr).toMatch(/Switched off.*--watch/);
    expect(status).toBe(0);
  });

  test('shows findings beside tests that failed by themselves, whatever the mode, and writes no snapshot', async () => {
    const project = plainProject({
      ...blockingPair('load'),
      'loopguard.config.json': { mode: 'off' },
      'own.test.js': `test('wrong', () => { throw new Error('my own fault'); });
        test('in a file', () => { expect(1).toMatchSnapshot(); });
        test('inline', () => { expect(1).toMatchInlineSnapshot(); });`,
      'broken.test.js': "throw new Error('does not load');",
    });
    const tree = treeOf(project.dir);
    const { status, stdout, stderr } = await loopguard(project, ['scan']);
    expect(stdout).toContain('src/load.js:2');
    expect(stdout).toMatch(/\d tests failed by themselves/);
    expect(stderr).toMatch(/own\.test\.js > wrong\n.*my own fault/);
    expect(stderr).toMatch(/broken\.test\.js\n.*does not load/);
    expect(stderr).toContain('\nThese failures are not findings:\n');
    expect(stderr).toContain('writes no snapshots');
    expect(status).toBe(2);
    expect(treeOf(project.dir)).toEqual(tree);
  });

  test('says that nothing was guarded when no test ran', async () => {
    const { status, output } = await loopguard(plainProject({}), ['scan', '--', '--passWithNoTests']);
    expect(output).toMatch(/nothing was guarded/i);
    expect(output).not.toContain('No findings');
    expect(status).toBe(2);
  });

  test("shows the runner's own error when it cannot start", async () => {
    const project = createProject({ [`${runner}.config.mjs`]: "throw new Error('no DATABASE_URL');" });
    const { status, stderr } = await loopguard(project, ['scan']);
    expect(stderr).toMatch(/no DATABASE_URL[^]*loopguard: nothing was guarded/);
    expect(status).toBe(2);
  });

  test('refuses an argument that the runner does not know', async () => {
    const { status, stdout, stderr } = await loopguard(plainProject(blockingPair('load')), [
      'scan',
      '--',
      '--shrad',
    ]);
    expect(stderr).toMatch(/option.*shrad/);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  });

  test('names a bad option in one line', async () => {
    const project = plainProject({ ...blockingPair('load'), 'loopguard.config.json': { alow: [] } });
    const { status, stdout, stderr } = await loopguard(project, ['scan']);
    expect(stderr).toMatch(/\nloopguard: .*loopguard\.config\.json.*alow.*\n$/);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  });

  test('ends the runner when it is interrupted', () => expectInterruptToEndRunner(plainProject({})));
});

test('a scan that finds calls and no request names asRequest, and one that finds a request does not', async () => {
  const project = createProject({ ...plainConfig.jest, ...blockingPair('resize') });
  const scan = async () => (await loopguard(project, ['scan', '--runner', 'jest'])).output;
  expect(await scan()).toContain('asRequest(name, fn)');
  project.write({
    'resize.test.js':
      "test('job', () => { require('loopguard').asRequest('job resize', require('./src/resize.js').resize); });",
  });
  const output = await scan();
  expect(output).toMatch(/job resize +.*1 of 1 request/);
  expect(output).not.toContain('asRequest(name, fn)');
});

test.each(['forks', 'threads', 'vmThreads'])(
  "a scan finds Node's functions however an ES module imports them, in Vitest's pool of %s",
  async (pool) => {
    const project = createProject({
      'vitest.config.mjs': `export default { test: { globals: true, pool: '${pool}' } };`,
      'src/look.mjs': `import fs, { readFileSync } from 'node:fs';
        import * as everything from 'fs';
        import { execSync } from 'node:child_process';
        export function look() {
          readFileSync('package.json');
          everything.existsSync('.');
          fs.statSync('.');
          execSync('exit 0');
        }`,
      'look.test.mjs': "import { look } from './src/look.mjs';\ntest('looks', () => { look(); });",
    });
    const { output } = await loopguard(project, ['scan', '--runner', 'vitest', '--json', 'found.json']);
    const { sites, unreached } = JSON.parse(project.read('found.json'));
    expect({ found: sites.map(({ api }) => api).sort(), unreached }, output).toEqual({
      found: ['child_process.execSync', 'fs.existsSync', 'fs.readFileSync', 'fs.statSync'],
      unreached: [],
    });
  },
);

testRepeated(runners)(
  'a scan under %s finds nothing in a child process that is started properly',
  async (runner) => {
    const project = createProject({
      ...plainConfig[runner],
      'src/start.js': `const { execFile } = require('node:child_process');
      exports.start = () => new Promise((resolve) => execFile(process.execPath, ['-v'], resolve));`,
      'start.test.js':
        "const { start } = require('./src/start.js');\ntest('starts', async () => { await start(); });",
    });
    const { output } = await loopguard(project, ['scan', '--runner', runner, '--json', 'found.json']);
    expect(JSON.parse(project.read('found.json')).summary, output).toMatchObject({
      guardedTests: 1,
      sites: 0,
    });
  },
);
