import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { parseShell } from '../../report/src/script/shell';
import { planLaunch } from '../src/collect/plan-launch';
import { findProject } from '../src/project/project';
import { joinArguments, widens } from '../src/script/runner-args';

const SCRIPTS = { unit: 'B=2 jest src', lint: 'eslint .', seed: 'node seed.js' };

function createPackage(files) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-script-'));
  onTestFinished(() => fs.rmSync(dir, { recursive: true }));
  const all = { '.git/HEAD': '', 'node_modules/jest/package.json': { version: '30.0.0' }, ...files };
  for (const [name, contents] of Object.entries(all)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(
      path.join(dir, name),
      typeof contents === 'string' ? contents : JSON.stringify(contents),
    );
  }
  return dir;
}

function plan(script, { files = {}, args = [], cwd = '.' } = {}) {
  const scripts = typeof script === 'string' ? { ...SCRIPTS, test: script } : script;
  const dir = createPackage({ 'package.json': { scripts }, ...files });
  return planLaunch(findProject(path.join(dir, cwd)), 'jest', args);
}

const JEST = expect.stringMatching(/bin.jest\.js$/);

test.each([
  ['jest', [JEST], {}],
  ['eslint . && TZ=UTC jest', [JEST], { TZ: 'UTC' }],
  ['tsc && npx jest -c "my config.js" > log.txt 2>&1', [JEST, '-c', 'my config.js'], {}],
  [`cross-env A="a b" B='$OUTER' jest`, [JEST], { A: 'a b', B: '$OUTER' }],
  ['node --expose-gc node_modules/jest/bin/jest.js -i', ['--expose-gc', JEST, '-i'], {}],
  ['npm run lint && A=1 npm run unit -- --ci', [JEST, 'src', '--ci'], { A: '1', B: '2' }],
  ['yarn unit --ci', [JEST, 'src', '--ci'], { B: '2', npm_lifecycle_event: 'unit' }],
  ['jest --clearCache && jest', [JEST], {}],
  ['DB=test loopguard run --all -- jest --ci', [JEST, '--ci'], { DB: 'test' }],
])('starts the runner alone for %s', (script, args, env) => {
  const launch = plan(script);
  expect(launch).toMatchObject({ args, env, partial: false });
  expect(launch.manager).toBeUndefined();
});

test.each([
  'dotenv -e .env.test -- jest',
  'env-cmd -f .env.test jest',
  'export DB=test && jest',
  'set DB=test&& jest',
  'DB=test; jest',
  '. ./env.sh && jest',
  'source env.sh; jest',
  'DB=$TEST_DB jest',
  'DB=$(cat name) jest',
  'DB=~/test.db jest',
  'env -u DB jest',
  'env $(cat .env.test) jest',
  'cp .env.test .env && jest',
  'echo DB=test > .env && jest',
  'npm run seed && jest',
  'dotenv -- npm run unit',
  'npm run unit --db=test',
  'cd server && jest',
  '(cd server; jest)',
  'run-s lint unit',
  'concurrently "npm:unit"',
  'jest a && jest b',
  'jest $FILES',
  'sh -c "DB=test jest"',
  './scripts/test.sh',
  './tsc && jest',
  'node scripts/test.js',
  'node node_modules/@craco/craco/scripts/jest.js',
  'make test',
  'npm test --workspaces',
  'docker compose up -d && jest',
  'npx loopguard run -- dotenv -e .env.test -- jest',
])('runs the script itself for %s', (script) => {
  expect(plan(script)).toMatchObject({ manager: 'npm', args: ['run', 'test'] });
});

test('runs the script itself where a pre script or the package manager gives it an environment', () => {
  expect(plan({ pretest: 'node seed.js', test: 'jest' }).manager).toBe('npm');
  expect(plan('jest', { files: { '.npmrc': 'node-options=--require ./env.js' } }).manager).toBe('npm');
});

test('no unknown program before or around the runner lets it start alone', () => {
  const word = fc.stringMatching(/^x[a-z]{1,6}$/);
  const joint = fc.constantFrom(' ', ' -- ', ' && ', '; ', ' || ', ' | ', ' & ', '\n');
  const lead = fc.constantFrom('', 'eslint . && ', 'A=1 ', 'cross-env A=1 ', 'npx ');
  fc.assert(
    fc.property(lead, word, joint, fc.constantFrom('jest', 'npm run unit'), (...parts) => {
      expect(plan(parts.join('')).manager).toBe('npm');
    }),
    { seed: 11, numRuns: 100 },
  );
});

test.each([
  ['docker compose run app npx jest', {}, /through docker.*--script NAME/],
  ['export DB=test && loopguard scan', {}, /: npm run test$/],
  ['docker compose run tests', {}, /through docker/],
  [{ 'test:db': 'dotenv -- jest' }, {}, /--script test:db$/],
  [{ 'test:db': 'make check' }, {}, /--script test:db$/],
  [{ test: 'DB=test vitest' }, {}, /--runner vitest$/],
  [
    'cd api && DB=test jest',
    { files: { 'api/jest.config.json': {} }, cwd: 'api' },
    /: cd \S+ && npx loopguard/,
  ],
  ['npm run unit && DB=e2e jest e2e', { args: ['src/a.test.js'] }, /--script unit -- /],
])('refuses %j with the line to type', (script, options, line) => {
  expect(() => plan(script, options)).toThrow(line);
  expect(() => plan(script, options)).toThrow('no test ran');
});

test('knows when a part of the script is left out', () => {
  expect(plan('jest && node more.js')).toMatchObject({ partial: true });
  expect(plan('turbo run test')).toMatchObject({ partial: true });
  expect(plan('jest && eslint .')).toMatchObject({ partial: false });
});

test('takes the version of the Jest that runs, not of the package that names it', () => {
  const installed = (jest, core) => ({
    files: {
      'node_modules/jest/package.json': { version: jest },
      'node_modules/jest-cli/package.json': { version: core },
      'node_modules/@jest/core/package.json': { version: core },
    },
  });
  expect(plan('jest', installed('29.0.2', '29.7.0')).notes[0]).toContain('Jest 29.7.0');
  expect(() => plan('jest', installed('29.7.0', '29.5.0'))).toThrow('found Jest 29.5.0');
});

test('reads backslashes and variables as each system does', () => {
  const words = (windows) => parseShell('jest test\\unit %DB% "a b"', windows)[0].words.slice(1);
  expect(words(true)).toEqual([
    { text: 'test\\unit', exact: true },
    { text: '%DB%', exact: false },
    { text: 'a b', exact: true },
  ]);
  expect(words(false).map(({ exact }) => exact)).toEqual([false, true, true]);
});

test.each([
  ['run --pool forks --dir src', '--pool=threads a.test.js', '--dir src --pool=threads a.test.js'],
  ['watch --config a.js src', '-c b.js', '-c b.js'],
  ['--watch --coverage', '-u true a.test.js', 'a.test.js'],
  ['--globals', 'run a.test.js', '--globals a.test.js'],
])("joins the script's %s with the user's %s", (script, user, expected) => {
  expect(joinArguments('vitest', script.split(' '), user.split(' ')).join(' ')).toBe(expected);
});

test.each([
  ['unit', 'e2e/a.test.js', true],
  ['-c unit.json', '-c e2e.json', true],
  ['-t unit', '-t other', true],
  ['unit', '-t name', false],
  ['-c unit.json', 'a.test.js', false],
])("tells whether the script's %s takes other tests with the user's %s", (script, user, expected) => {
  expect(widens('jest', script.split(' '), user.split(' '))).toBe(expected);
});
