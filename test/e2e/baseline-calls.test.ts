import { format } from 'prettier';
import { expect, test } from 'vitest';
import { loopguard } from '../support/commands.ts';
import { createProject, runners } from '../support/project.ts';
import { describeRepeated } from '../support/repeats.ts';
import { base } from '../support/variants.ts';
import { configFor } from './report-support.ts';

const FILE = 'loopguard-baseline.json';
const entriesIn = (project) => JSON.parse(project.read(FILE)).entries;

const TERMS = `app.get('/terms', (res: any) => res.send(fs.readFileSync(file, 'utf8').trim()));`;
const LOGO = `app.get('/logo', async (res: any) => { await null; res.send(<Buffer>readFileSync(file!)); });`;

const source = (...handlers) => `import * as fs from 'node:fs';
import { existsSync, readFileSync } from 'node:fs';
import * as zlib from 'node:zlib';
const file: string = 'package.json';
export function createApp(app: any) {
  const text = JSON.parse(fs.readFileSync(file as string, { 'encoding': 'utf8' }));
  ${handlers.join('\n  ')}
  return text;
}
export class Store {
  async load(name: string) {
    if (existsSync(name) && existsSync(name)) return zlib.gunzipSync(zlib.gzipSync(await Promise.resolve(\`a\${name}\`)));
  }
  size = () => fs?.statSync?.(file)?.size;
  list = () => [file].map((each) => fs.lstatSync(each).isFile() && (each.length > 1 && (true && fs.realpathSync(each + ('' || (each && ''))))));
}
`;

const suite = (...routes) => `import { createApp, Store } from './src/app';
const handlers: any = {};
test('starts', () => void createApp({ get: (route: string, handler: any) => (handlers[route] = handler) }));
test('loads', async () => { const store = new Store(); await store.load('package.json'); store.size(); store.list(); });
${routes.map((route) => `test('${route}', async () => { await handlers['/${route}']({ send() {} }); });`).join('\n')}
`;

const CALLS = [
  expect.stringMatching(/ > fs\.lstatSync\(each\)$/),
  expect.stringMatching(/ > fs\.realpathSync\(each /),
  'existsSync(name)',
  'existsSync(name) #2',
  expect.stringMatching(/^zlib\.gunzipSync\(zlib\.gzipSync\(await /),
  expect.stringMatching(/^zlib\.gzipSync\(await /),
  'fs.statSync(file)',
  "app.get('/logo') > readFileSync(file)",
  "app.get('/terms') > fs.readFileSync(file, 'utf8')",
  "fs.readFileSync(file, { encoding: 'utf8' })",
];

function app(runner, files = {}) {
  return createProject({
    ...(runner === 'jest' ? { 'jest.config.json': { preset: 'loopguard' } } : configFor(runner)),
    ...base[runner].files,
    'src/app.ts': source(TERMS, LOGO),
    'a.test.ts': suite('terms', 'logo'),
    ...files,
  });
}

const failedIn = async (project, runner) =>
  (await project.runTests(runner)).tests
    .filter(({ status }) => status === 'failed')
    .map(({ title }) => title);

describeRepeated(runners)('%s', (runner) => {
  test('a call stays known when it is moved and reformatted, and a new one beside it fails', async () => {
    const project = app(runner);
    await loopguard(project, ['baseline']);
    expect(entriesIn(project).map(({ call }) => call)).toEqual(CALLS);

    const changed = source(TERMS.replace('terms', 'new'), LOGO, TERMS);
    project.write({
      'src/app.ts': await format(changed, { parser: 'typescript', printWidth: 30 }),
      'a.test.ts': suite('terms', 'logo', 'new'),
    });
    expect(await failedIn(project, runner)).toEqual(['new']);
  });

  test('--narrow after a partial run keeps notes and unreached calls, and lets no new call through', async () => {
    const wide =
      '{ "file": "src/app.ts", "function": "createApp", "api": "fs.readFileSync", "reason": "old" }';
    const project = app(runner, { [FILE]: `{ "version": 1, "entries": [\n  // pages\n  ${wide}\n] }` });
    const { status, stdout } = await loopguard(project, ['baseline', '--narrow', '--', '-t', 'starts|terms']);
    expect(stdout).toContain('Narrowed 1 entry');
    expect(status).toBe(0);
    expect(project.read(FILE).match(/\/\/ pages|"call": .*"reason": "old"/g)).toHaveLength(4);

    project.write({
      'src/app.ts': source(TERMS, LOGO, TERMS.replace('terms', 'new')),
      'a.test.ts': suite('terms', 'logo', 'new'),
    });
    expect(await failedIn(project, runner)).toEqual(['loads', 'new']);
  });
});
