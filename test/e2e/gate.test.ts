// Red means that something changed, and green that nothing new blocks: the baseline's margins and callers.
import { describe, expect, test } from 'vitest';
import { loopguard } from '../support/commands.ts';
import { USED, work } from '../support/cpu-work.ts';
import { createProject, runners } from '../support/project.ts';
import { testRepeated } from '../support/repeats.ts';
import { configFor } from './report-support.ts';

const FILE = 'loopguard-baseline.json';
const entriesIn = (project) => JSON.parse(project.read(FILE)).entries;

const reports = (ms: Record<string, number>) => `${USED}
${Object.entries(ms)
  .map(([name, each]) => work(name, each))
  .join('\n')}
async function inTwoParts(ms) { part(ms * 1.5); await null; part(ms); }
exports.chain = async function chain() { for (let n = 0; n < 20; n++) await inTwoParts(${ms.part}); };
exports.near = near;
exports.grows = grows;
exports.fresh = fresh;
exports.spread = function spread() { left(); right(); };
exports.beside = function beside() { known(); added(); };`;
const KNOWN = { near: 80, grows: 80, fresh: 0, left: 75, right: 65, known: 200, added: 0, part: 9 };

const server = (call: string) => `const { hash } = require('./password.js');
exports.app = require('express')()
  .use('/private', (request, response, next) => (hash('key'), next()))
  .get('/private/:name', (request, response) => response.end())
  .post('/login', (request, response) => response.send(hash('a')))
  .get('/health', (request, response) => response.send(${call}));
exports.register = function register() { return hash('a'); };
exports.describe = function describe() { return ${call}; };`;

const projectFor = (runner: string, files = {}) =>
  createProject({
    ...configFor(runner),
    'loopguard.config.json': { only: 'app', stallMs: 150 },
    'src/reports.js': reports(KNOWN),
    'src/password.js': "exports.hash = (text) => require('node:crypto').pbkdf2Sync(text, 's', 1, 8, 'sha1');",
    'src/server.js': server("'ok'"),
    'a.test.js': `const request = require('supertest');
      const reports = require('./src/reports.js');
      const server = require('./src/server.js');
      for (const name in reports) test(name, async () => void (await reports[name]()));
      test('private', () => request(server.app).get('/private/alice').expect(200));
      test('login', () => request(server.app).post('/login'));
      test('health', () => request(server.app).get('/health'));
      test('register', () => void server.register());
      test('describe', () => void server.describe());`,
    ...files,
  });

async function failuresIn(project, runner: string, options = {}) {
  const { tests, output } = await project.runTests(runner, options);
  const failed = tests.filter(({ status }) => status === 'failed');
  expect(tests).toHaveLength(11);
  return { output, failed: Object.fromEntries(failed.map(({ title, message }) => [title, message])) };
}

const CALLERS = ['GET /private/:name', 'POST /login', 'register'];

testRepeated(runners)('%s: after a baseline, slower holds pass and regressions fail', async (runner) => {
  const project = projectFor(runner);
  await loopguard(project, ['baseline']);
  const entries = entriesIn(project);
  expect(entries.flatMap(({ from }) => from ?? [])).toEqual(CALLERS);
  const stalls = entries.filter(({ api }) => api === 'stall');
  expect(stalls.map((entry) => entry.function)).toEqual(expect.arrayContaining(['grows', 'known', 'near']));
  expect(stalls.find((entry) => entry.function === 'known').underMs).toBeGreaterThan(450);

  project.write({
    'src/reports.js': reports({
      ...KNOWN,
      near: 165,
      left: 90,
      right: 130,
      grows: 500,
      added: 220,
      fresh: 115,
    }),
    'src/server.js': server("hash('b')"),
  });
  const { failed, output } = await failuresIn(project, runner);
  expect(Object.keys(failed).sort()).toEqual(['beside', 'describe', 'grows', 'health']);
  expect(failed.grows).toMatch(/baseline +covers up to \d+ ms in grows/);
  expect(failed.beside).toMatch(/^BlockingError: 1 blocking call[^]*your code .* added\n/);
  expect(failed.health).toContain(`knows this call only from ${CALLERS.join(', ')}`);
  expect(failed.describe).toMatch(/from +src\/server\.js +describe/);
  expect(output).toMatch(/Past half of stallMs[^:]*:\s+src\/reports\.js:\d+\s+fresh\s+\(\d+/);
});

describe('with one runner', () => {
  const [runner] = runners;

  test('stored entries keep their meaning until --narrow, which also resolves a merge conflict', async () => {
    const stall = { file: 'src/reports.js', function: 'known', api: 'stall', call: '(body)' };
    const hash = { file: 'src/password.js', function: 'hash', api: 'crypto.pbkdf2Sync', reason: 'old' };
    const baselineOf = (...entries) => JSON.stringify({ version: 1, entries });
    const quick = { near: 0, grows: 0, fresh: 0, left: 0, right: 0, part: 0 };
    const project = projectFor(runner, {
      [FILE]: baselineOf(stall, hash),
      'src/reports.js': reports({ ...quick, known: 330, added: 170 }),
    });
    expect((await failuresIn(project, runner)).failed).toEqual({});

    project.write({
      [FILE]: `<<<<<<< ours\n${baselineOf(stall)}\n=======\n${baselineOf(hash)}\n>>>>>>> theirs\n`,
    });
    const { stdout } = await loopguard(project, ['baseline', '--narrow']);
    expect(stdout).toMatch(/Resolved the merge conflict[^]*Narrowed 2 entries/);
    const entries = entriesIn(project);
    expect(entries.slice(0, 3)).toMatchObject(CALLERS.map((from) => ({ ...hash, from })));
    expect(entries.slice(3).map(({ underMs }) => underMs > 300)).toContain(true);

    // At the call, middleware does not yet know the route that its entry names.
    const { failed } = await failuresIn(project, runner, { env: { LOOPGUARD: 'throw' } });
    expect(failed).toEqual({});
  });
});
