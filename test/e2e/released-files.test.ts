// test/fixtures/released holds a config, a baseline and a report of this shop, from a release that named no calls.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { loopguard } from '../support/commands.ts';
import { createProject, runners } from '../support/project.ts';
import { testRepeated } from '../support/repeats.ts';
import { comparisonWithStoredReport, configFor, runWithReport } from './report-support.ts';

const SHOP = `const bcrypt = require('bcryptjs');
const crypto = require('node:crypto');
const fs = require('node:fs');

exports.createApp = function createApp(app) {
  fs.existsSync(__filename);
  app.get('/terms', () => fs.readFileSync(__filename, 'utf8'));
  app.get('/privacy', () => fs.readFileSync(__filename));
};
exports.register = (password) => bcrypt.hashSync(password, 4);
exports.token = (seed) => crypto.pbkdf2Sync(seed, 'salt', 10, 8, 'sha256');
exports.loadConfig = () => fs.readdirSync(__dirname);
`;

const TESTS = `const shop = require('./src/shop.js');
test('serves its pages', () => shop.createApp({ get: (route, handler) => handler() }));
test('makes a token', () => void shop.token('seed'));
test('loads its config', () => void shop.loadConfig());
test('registers', () => void shop.register('secret'));
`;

function shop(files = {}) {
  const project = createProject({ '.git/HEAD': '', 'src/shop.js': SHOP, 'shop.test.js': TESTS, ...files });
  fs.cpSync(new URL('../fixtures/released', import.meta.url), project.dir, { recursive: true });
  return project;
}

test('a released report opens whole, in every format', async () => {
  const project = shop();
  const render = async (format) => {
    const { status, stdout, stderr } = await loopguard(project, [
      'report',
      'report.jsonl',
      `--format=${format}`,
    ]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout;
  };
  for (const format of ['text', 'markdown', 'sarif', 'github', 'html'])
    expect(await render(format), format).toMatch(
      /crypto\.pbkdf2Sync[^]*src\/shop\.js|src\/shop\.js[^]*crypto\.pbkdf2Sync/,
    );

  const [stored, read] = [project.read('report.jsonl'), await render('json')].map((text) => JSON.parse(text));
  expect(read.runs).toEqual(stored.runs);
  expect(read.summary).toMatchObject(stored.summary);
  expect(read.sites).toHaveLength(stored.sites.length);
  expect(read.sites).toEqual(
    expect.arrayContaining(stored.sites.map((site) => expect.objectContaining(site))),
  );
});

testRepeated(runners)('%s: a released config, baseline and report mean what they did', async (runner) => {
  const project = shop(configFor(runner));
  const { report } = await runWithReport(project, runner);
  expect(report.sites.filter((site) => !site.baselined).map((site) => site.function)).toEqual(['token']);
  expect(report.sites).toContainEqual(expect.objectContaining({ api: 'bcryptjs.hashSync', baselined: true }));
  expect(report.summary).toMatchObject({ allowedCalls: 1, baselinedSites: 4 });

  expect(await comparisonWithStoredReport(project)).toMatchObject({ new: [], fixed: [] });

  const before = project.read('loopguard-baseline.json');
  expect((await loopguard(project, ['baseline', '--prune'])).stdout).toContain('has no stale entry');
  expect(project.read('loopguard-baseline.json')).toBe(before);
  expect((await loopguard(project, ['baseline'])).stdout).toContain('Added 1 entry');
  expect(JSON.parse(project.read('loopguard-baseline.json')).entries).toEqual([
    ...JSON.parse(before).entries,
    expect.objectContaining({ function: 'token' }),
  ]);
});

test('--narrow gives a released baseline its calls, and a stall its name', async () => {
  const project = shop(configFor(runners.at(-1)));
  expect((await loopguard(project, ['baseline', '--narrow'])).stdout).toContain('Narrowed 3 entries');
  const { entries } = JSON.parse(project.read('loopguard-baseline.json'));
  expect(entries.map(({ api, call }) => `${api}: ${call}`)).toEqual([
    'fs.existsSync: fs.existsSync(__filename)',
    "fs.readFileSync: app.get('/privacy') > fs.readFileSync(__filename)",
    "fs.readFileSync: app.get('/terms') > fs.readFileSync(__filename, 'utf8')",
    'bcryptjs.hashSync: bcrypt.hashSync(password, 4)',
  ]);
});
