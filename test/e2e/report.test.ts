import fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { cli, home, runners } from '../support/project';
import { calling, guardedProject, runWithReport, STORE } from './report-support';

// With both runners at hand, one makes the earlier report and the other the later one.
const project = guardedProject(runners[0], { 'a.test.js': calling('load', 'exists') });
const report = (...args: string[]) => project.exec([cli, 'report', ...args]);

beforeAll(async () => {
  const later = guardedProject(runners.at(-1), {
    'a.test.js': calling('load', 'version'),
    'src/store.js': `\n\n${STORE}`,
  });
  await Promise.all([
    runWithReport(project, runners[0], { file: 'before.json' }),
    runWithReport(later, runners.at(-1), { file: 'run.json' }),
  ]);
  project.write({ 'after.json': later.read('run.json'), 'cut.json': later.read('run.json').slice(0, 300) });
});

test('prints the ranked sites, and exits 0 although there are findings', async () => {
  const { stdout, status } = await report('after.json');
  expect(stdout).toMatch(
    /1\. child_process\.execFileSync.* src\/store\.js:15 [^]*2\. fs\.readFileSync.* src\/store\.js:7 /,
  );
  expect(stdout).toContain('a.test.js > versions');
  expect(status).toBe(0);
});

test('names each line of a dependency that made calls, and each target', async () => {
  const user = guardedProject(runners[0], {
    'node_modules/probe/package.json': { name: 'probe' },
    'node_modules/probe/index.js': `const fs = require('node:fs');
      module.exports = () => {
        fs.existsSync('ip.txt');
        fs.existsSync('df.txt');
      };`,
    'src/net.js': "const probe = require('probe');\nmodule.exports = () => probe();",
    'a.test.js': "const net = require('./src/net.js');\ntest('probes', () => { net(); });",
  });
  await runWithReport(user, runners[0]);
  const render = async (format: string) =>
    (await user.exec([cli, 'report', 'out/run.json', '--format', format])).stdout;
  expect(await render('text')).toMatch(
    /fs\.existsSync ×2 .*\n +on +several, such as 'ip.txt', 'df.txt'\n +from +probe\/index\.js:3 +probe\/index\.js:4\n/,
  );
  expect(await render('html')).toContain('<code>probe/index.js:3</code>, <code>probe/index.js:4</code>');
});

test('--all adds the severities', async () => {
  expect((await report('after.json', '--all')).stdout).toMatch(/ high\n[^]* medium\n/);
});

test('--against lists new and fixed sites but not moved ones, and exits 1', async () => {
  const { stdout, status } = await report('after.json', '--against', 'before.json');
  expect(stdout).toMatch(/New sites\n.*execFileSync.*\n\nFixed sites\n.*existsSync.*\n\n/);
  expect(stdout).toMatch(/1 new site, 1 fixed\. Blocked time went from [\d.]+ ms to [\d.]+ ms \([+-]/);
  expect(status).toBe(1);
});

test('a merged file is a report too, and with no new site the exit code is 0', async () => {
  const merge = await report('before.json', 'after.json', '--format', 'json', '--out', 'new/all.json');
  expect(merge).toMatchObject({ stdout: '', status: 0 });
  const { stdout, status } = await report('after.json', '--against', 'new/all.json');
  expect(stdout).toContain('0 new sites, 1 fixed.');
  expect(status).toBe(0);
});

test.each([
  ['markdown', '| `fs.readFileSync` | `src/store.js:5`'],
  ['github', '::error file=src/store.js,line=5,'],
  ['sarif', '"uri": "src/store.js"'],
])('renders %s', async (format, text) => {
  expect((await report('before.json', '--format', format)).stdout).toContain(text);
});

test.each([
  [['nope.json'], /nope\.json: no such file/],
  [['cut.json'], /cut\.json:1:\d+ is not valid JSON/],
  [['before.json', '--against', 'package.json'], /package\.json is not a loopguard report/],
  [['before.json', '--format', 'xml'], /unknown format 'xml'.*sarif/],
  [['before.json', '--out', 'src'], /cannot write src/],
  [['before.json', '--format', 'html', '--out', './before.json'], /would replace the report before\.json/],
])('%j gets one line and exit 2', async (args, message) => {
  const { output, status } = await report(...args);
  expect(output.trim().split('\n')).toEqual([expect.stringMatching(message)]);
  expect(status).toBe(2);
});

test('the package holds both schemas', () => {
  expect(fs.readdirSync(`${home}/node_modules/loopguard/schemas`)).toEqual([
    'config.schema.json',
    'report.schema.json',
  ]);
});
