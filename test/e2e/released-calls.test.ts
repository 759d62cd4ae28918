// test/fixtures/released-with-calls holds a config, a baseline and a report of this shop, from a release that kept
// commands in a call's text, and marked a tagged template by its layout.
import fs from 'node:fs';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { loopguard } from '../support/commands.ts';
import { createProject, runners } from '../support/project.ts';
import { comparisonWithStoredReport, configFor, runWithReport } from './report-support.ts';

const SHOP = `const { execSync } = require('node:child_process');
const crypto = require('node:crypto');
const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const gql = String.raw, css = String.raw;

exports.dump = () => execSync('/bin/echo -pHunter2 shop');
exports.pack = () => execSync('true -P Tr0ub4dor backup.zip');
exports.query = () => gzipSync(gql\`{orders{id,total}}\`);
exports.style = () => gzipSync(css\`a{color:red}\`);
exports.app = require('express')().get('/login/:name', function login(request, response) {
  fs.existsSync('./users.json');
  response.send(crypto.pbkdf2Sync(request.params.name, 'salt', 10, 8, 'sha256'));
});
`;

const TESTS = `const shop = require('./src/shop.js');
test('runs commands', () => void [shop.dump(), shop.pack()]);
test('packs code', () => void [shop.query(), shop.style()]);
test('logs in', () => require('supertest')(shop.app).get('/login/ada').expect(200));
`;

const SECRETS = /Hunter2|Tr0ub4dor/;
const runner = runners.at(-1);
const shop = () =>
  createProject({ '.git/HEAD': '', 'src/shop.js': SHOP, 'shop.test.js': TESTS, ...configFor(runner) });

function shopWithStoredFiles() {
  const project = shop();
  fs.cpSync(new URL('../fixtures/released-with-calls', import.meta.url), project.dir, { recursive: true });
  return project;
}

test('stored entries, rules and reports still match calls whose text has changed', async () => {
  const project = shopWithStoredFiles();
  const { report, status, output } = await runWithReport(project, runner);
  expect(status, output).toBe(0);
  expect(report.summary).toMatchObject({ sites: 0, allowedCalls: 2, baselinedSites: 4 });
  expect(JSON.stringify(report)).not.toMatch(SECRETS);

  expect(await comparisonWithStoredReport(project)).toMatchObject({ new: [], fixed: [] });

  const before = project.read('loopguard-baseline.json');
  // With a filter no test reaches the entries, so that the source alone decides.
  for (const args of [['--prune'], ['--prune', '--', '-t', 'logs in'], []]) {
    const { output } = await loopguard(project, ['baseline', ...args]);
    expect(project.read('loopguard-baseline.json'), output).toBe(before);
  }
});

test('--narrow brings the text of stored entries up to date', async () => {
  const project = shopWithStoredFiles();
  const before = project.read('loopguard-baseline.json');
  const { output } = await loopguard(project, ['baseline', '--narrow']);
  const [stored, narrowed] = [before, project.read('loopguard-baseline.json')].map(
    (text) => JSON.parse(text).entries,
  );
  expect(
    narrowed.map((entry) => entry.function),
    output,
  ).toEqual(stored.map((entry) => entry.function));
  expect(JSON.stringify(narrowed)).not.toMatch(SECRETS);
  expect(narrowed.at(-1).call).not.toBe(stored.at(-1).call);
});

test('a stored report of that release opens whole', async () => {
  const project = shopWithStoredFiles();
  const { stdout } = await loopguard(project, ['report', 'report.jsonl', '--format=json']);
  expect(JSON.parse(stdout).runs).toEqual(JSON.parse(project.read('report.jsonl')).runs);
});

test('a new baseline holds no command, and outlasts Prettier', async () => {
  const project = shop();
  const written = await loopguard(project, ['baseline']);
  expect(project.read('loopguard-baseline.json')).toContain('execSync');
  expect(written.output + project.read('loopguard-baseline.json')).not.toMatch(SECRETS);

  project.write({ 'src/shop.js': await format(SHOP, { parser: 'babel' }) });
  expect(project.read('src/shop.js')).toContain('color: red;');
  const { status, output } = await project.run(runner);
  expect(status, output).toBe(0);
});
