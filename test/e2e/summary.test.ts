import fs from 'node:fs';
import { expect, test } from 'vitest';
import { validatorOf } from '../../packages/report/test/builders';
import { binOf, cli, runners } from '../support/project';
import { describeRepeated } from '../support/repeats';
import { calling, CLEAN, configFor, guardedProject, requesting, runWithReport } from './report-support';

const summaryOf = (output: string) =>
  output
    .slice(output.search(/^loopguard: /m))
    .replace(/ +[\d.]+ ms/g, ' _ ms')
    .trim();

const baselineOf = (...entries: [string, string][]) => ({
  'loopguard-baseline.json': {
    version: 1,
    entries: entries.map(([name, api]) => ({ file: 'src/store.js', function: name, api })),
  },
});

describeRepeated(runners)('%s', (runner) => {
  const vitest = runner === 'vitest';

  test('ends a run with the sites, what was hidden and what is stale, once', async () => {
    const project = guardedProject(runner, {
      'a.test.js': `${calling('load', 'exists', 'version')}test.todo('later');`,
      'b.test.js': `${calling('load')}test('lists', () => { require('./src/list.js')(); });`,
      'src/list.js': "module.exports = () => require('node:fs').readdirSync(__dirname);",
      'loopguard.config.json': { $schema: './config.schema.json', allow: ['src/list.js'] },
      ...baselineOf(['exists', 'fs.existsSync'], ['gone', 'fs.statSync']),
      'own.cjs': `module.exports = class { ${vitest ? 'onTestRunEnd' : 'onRunComplete'}() { console.log('own reporter'); } };`,
      ...(vitest
        ? {
            'vitest.config.mjs': `import loopguard from 'loopguard/vitest/plugin';
              export default { plugins: [loopguard(), loopguard()], test: { globals: true, reporters: ['default', './own.cjs'] } };`,
          }
        : configFor(runner, "reporters: ['default', 'loopguard/jest/reporter', './own.cjs', './esm.mjs']")),
      'esm.mjs': "export { default } from 'loopguard/jest/reporter';",
      'tmp/.keep': '',
    });
    const { status, stdout, stderr, report } = await runWithReport(project, runner, {
      env: { TMPDIR: project.at('tmp') },
    });

    expect(summaryOf(stderr).split('\n')).toEqual([
      'loopguard: 2 new blocking sites in 5 guarded tests: 3 calls held the event loop for _ ms',
      'Outside requests',
      expect.stringMatching(/^ {2}\d\. child_process.execFileSync _ ms +src\/store.js:13 +\S*version$/),
      expect.stringMatching(/^ {2}\d\. fs.readFileSync ×2 _ ms +src\/store.js:5 +\S*load$/),
      '  The baseline hid 1 call at 1 site.',
      '  Allow rules hid 1 call.',
      '  1 stale baseline entry: fs.statSync in src/store.js. To prune: npx loopguard baseline --prune',
    ]);
    expect(stdout).toContain('own reporter');
    expect(status).toBe(1);
    expect(report.summary).toMatchObject({ runners: [runner], failedTests: 0, errors: 0, incomplete: [] });
    expect(validatorOf('report')(report)).toBe(true);
    expect(fs.readdirSync(project.at('tmp')).filter((name) => name.startsWith('loopguard'))).toEqual([]);
  });

  test('counts known calls, and finds stale entries, when no report is written', async () => {
    const project = guardedProject(runner, {
      'a.test.js': calling('exists', 'load', 'exists', 'exists'),
      ...baselineOf(['exists', 'fs.existsSync'], ['load', 'fs.readFileSync'], ['version', 'fs.statSync']),
    });
    const { status, stderr } = await project.run(runner);
    expect(summaryOf(stderr).split('\n')).toEqual([
      'loopguard: No new findings in 4 guarded tests',
      '  The baseline hid 4 calls at 2 sites.',
      '  1 stale baseline entry: fs.statSync in src/store.js. To prune: npx loopguard baseline --prune',
    ]);
    expect(status).toBe(0);
  });

  test('counts what only and include dropped, and says when no request was seen', async () => {
    const project = guardedProject(runner, {
      'a.test.js': `${calling('load', 'exists')}test('lists', () => { require('./tools/list.js')(); });`,
      'tools/list.js': "module.exports = () => require('node:fs').readdirSync(__dirname);",
      'loopguard.config.json': { only: 'requests', include: ['src/**'] },
    });
    const { status, stderr } = await project.run(runner);
    expect(summaryOf(stderr).split('\n')).toEqual([
      'loopguard: No findings in 3 guarded tests',
      "  only: 'requests' dropped 2 calls.",
      '  include dropped 1 call.',
      "  only: 'requests' is set, but no request was seen, so no call could fail a test.",
      '  Wrap a job or a handler in asRequest(name, fn) to make it one.',
    ]);
    expect(status).toBe(0);
  });

  test('scan says that a cost is paid once only when it does not come back', async () => {
    const project = guardedProject(runner, {
      'src/server.js': `const { sqrt } = Math;
        const names = Array.from({ length: 200_000 }, (_, index) => 'name ' + ((index * 7919) % 10007));
        let index;
        function buildIndex() {
          let sum = 0;
          for (let n = 0; n < 6e7; n++) sum += sqrt(n) % 3;
          return sum;
        }
        function sortNames() {
          return [...names].sort((a, b) => a.localeCompare(b, 'de'))[0];
        }
        module.exports = require('express')()
          .get('/search', (request, response) => response.json((index ??= buildIndex())))
          .get('/names', (request, response) => response.json(sortNames()));`,
      'a.test.js': requesting('/search', '/search', '/search', '/names', '/names').replace(
        /}\);$/,
        '}, 90_000);',
      ),
    });
    const { stdout, status } = await project.exec([cli, 'scan', '--runner', runner]);
    expect(stdout).toMatch(
      /GET \/search .* first request only \(1 of 3\)\n +stall .*buildIndex +\(advisory\)\n +fix +do this once at start-up/,
    );
    expect(stdout).toMatch(/GET \/names .* 2 of 2 requests\n.*\n +fix +the time went into Intl:\s+reuse one/);
    expect(stdout).toContain('2 advisories, which fail nothing');
    expect(status).toBe(0);
  });

  test('does not take a site that refused requests never reached for one of the first request only', async () => {
    const project = guardedProject(runner, {
      'src/server.js': `const store = require('./store.js');
        exports.express = require('express')().post('/join', (request, response) =>
          request.query.name ? response.send(store.load()) : response.sendStatus(422));
        exports.hono = new (require('hono').Hono)().post('/rename', async (context) =>
          context.req.query('name') ? context.json(store.exists()) : context.body(null, 422));`,
      'a.test.js': `const { express, hono } = require('./src/server.js');
        test.each(['?name=ada', ''])('posts %s', async (query) => {
          await require('supertest')(express).post('/join' + query);
          await hono.request('/rename' + query, { method: 'POST' });
        });`,
    });
    const summary = summaryOf((await project.run(runner)).stderr);
    expect(summary).toMatch(/POST \/join _ ms +1 of 2 requests/);
    expect(summary).toMatch(/POST \/rename _ ms +1 of 2 requests/);
  });

  test('is quiet on a clean run, also about files in which nothing ran and entries that it cannot judge', async () => {
    const project = guardedProject(runner, {
      'a.test.js': CLEAN,
      'b.test.js': "test.skip('not now', () => {});",
      ...baselineOf(['gone', 'fs.statSync']),
    });
    const { status, output, report } = await runWithReport(project, runner);
    expect(output).not.toMatch(/loopguard:|stale/);
    expect(status).toBe(0);
    expect(report.summary).toMatchObject({
      guardedTests: 1,
      unguardedFiles: [],
      incomplete: ['skipped-tests'],
    });
  });

  test('names files that ran unguarded, and counts failures that are not its own', async () => {
    const project = guardedProject(runner, {
      ...configFor(
        runner,
        vitest
          ? `projects: [{ extends: true, test: { name: 'in', include: ['*.test.js'] } }, { extends: true, test: { name: 'out', include: ['b.test.js'] } }],
             reporters: ['default', { onInit: (vitest) => void (vitest.getProjectByName('out').config.setupFiles = []) }]`
          : "projects: [{ preset: 'loopguard', displayName: 'in', transform: {} }, { displayName: 'out', transform: {}, testMatch: ['**/b.test.js'] }]",
      ),
      'a.test.js': `${calling('load')}
        describe('a suite', () => { test.each([1, 1])('has twins %i', () => { store.load(); }); });
        test('is wrong', () => { expect(1).toBe(2); });
        test('blocks and is wrong', () => { store.load(); expect(1).toBe(2); });
        test('asserts', () => { require('loopguard').expectNoBlocking(store.load); });`,
      'b.test.js': CLEAN,
      'unowned.test.js': `const store = require('./src/store.js');
        let arrived = 0, timer;
        const blocked = new Promise((resolve) => {
          beforeAll(() => { timer = setInterval(() => arrived === 2 && (clearInterval(timer), resolve(store.exists())), 1); });
        });
        for (const name of ['one', 'two']) test.concurrent(name, async () => { arrived++; await blocked; });`,
      'c.test.js': "throw new Error('does not load');",
    });
    const { output, report } = await runWithReport(project, runner);
    expect(summaryOf(output)).toMatch(/1 test file ran unguarded: b\.test\.js\n {2}Add /);
    expect(report.sites.at(-1)).toMatchObject({ api: 'fs.existsSync', failed: true });
    expect(report.summary).toMatchObject({ failedTests: 3, errors: 1, incomplete: [] });

    const one = await runWithReport(project, runner, {
      args: [vitest ? '--project=out' : '--selectProjects=out'],
    });
    expect(summaryOf(one.output)).toContain('loopguard: Nothing was guarded');
    expect(one.report.summary.incomplete).toEqual(['project-filter']);
  });

  test('only writes the report while a command collects, and records the filters', async () => {
    const project = guardedProject(runner, { 'a.test.js': calling('load', 'exists'), 'b.test.js': CLEAN });
    const args = ['a.test.js', '-t', 'loads'];
    const { output, report } = await runWithReport(project, runner, {
      args,
      env: { LOOPGUARD_COLLECT: '1' },
    });
    expect(output).not.toContain('loopguard:');
    expect(report.summary).toMatchObject({ sites: 1, incomplete: ['filter', 'name-pattern'] });
  });

  test('reports a run that bails', async () => {
    const project = guardedProject(runner, {
      'a.test.js': calling('load'),
      'b.test.js': calling('load'),
      'c.test.js': calling('load'),
    });
    const { output, report } = await runWithReport(project, runner, {
      args: [vitest ? '--bail=1' : '--bail', '--maxWorkers=1'],
    });
    expect(output.match(/^loopguard: 1 blocking site/gm)).toHaveLength(1);
    expect(report.summary).toMatchObject({ incomplete: ['bail'], unguardedFiles: [] });
  });

  test('fails a passing run whose report cannot be written', async () => {
    const project = guardedProject(runner, { 'a.test.js': CLEAN });
    const { status, stderr } = await project.run(runner, { env: { LOOPGUARD_REPORT: 'src' } });
    expect(stderr).toMatch(/loopguard: cannot write .*src: .*\(LOOPGUARD_REPORT\)/);
    expect(status).toBe(1);
  });

  test('starts afresh for each run in watch mode', async ({ onTestFinished }) => {
    const project = guardedProject(runner, { 'a.test.js': calling('load') });
    const args = [binOf(runner), ...(vitest ? ['--watch'] : ['--watchAll', '--no-watchman'])];
    const { child, result, done } = project.start(args, { stdin: 'pipe' });
    onTestFinished(async () => void (child.kill(), await done));
    const summaries = () => result.stderr.match(/loopguard: .*\n.*\n.*\n/g) ?? [];

    await expect.poll(summaries, { timeout: 90_000 }).toHaveLength(1);
    // A watcher that is still starting misses a change, so the change is repeated.
    const change = () => (
      summaries().length === 1 && project.write({ 'a.test.js': calling('exists') }),
      summaries()[1]
    );
    await expect
      .poll(change, { timeout: 80_000, interval: 3000 })
      .toMatch(/1 blocking site in 1 guarded test.*\n.*\n.*fs\.existsSync/);
  });
});

test.runIf(runners.includes('jest'))('a bad option stops a Jest run once', async () => {
  const project = guardedProject('jest', {
    ...configFor('jest', "testEnvironmentOptions: { loopguard: { failon: 'high' } }"),
    'a.test.js': CLEAN,
    'b.test.js': CLEAN,
  });
  const { status, output } = await project.run('jest');
  expect(output.match(/loopguard: .*failon.*failOn/g)).toHaveLength(1);
  expect(status).toBe(1);
});

test.runIf(runners.includes('vitest'))('a cancelled Vitest run is reported as interrupted', async () => {
  const project = guardedProject('vitest', {
    ...configFor(
      'vitest',
      `reporters: [{ onTestCaseResult: (test) => void test.project.vitest.cancelCurrentRun('keyboard-input') }]`,
    ),
    'a.test.js': CLEAN,
    'b.test.js': CLEAN,
  });
  const { report } = await runWithReport(project, 'vitest', { args: ['--maxWorkers=1'] });
  expect(report.summary).toMatchObject({ incomplete: ['interrupted'], unguardedFiles: [] });
});
