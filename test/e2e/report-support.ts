import fs from 'node:fs';
import { loopguard } from '../support/commands.ts';
import { createProject } from '../support/project';

export const STORE = `const fs = require('node:fs');
const { execFileSync } = require('node:child_process');

exports.load = function load() {
  return fs.readFileSync(__filename, 'utf8');
};

exports.exists = function exists() {
  return fs.existsSync(__filename);
};

exports.version = function version() {
  return execFileSync(process.execPath, ['--version']);
};
`;

/** A test file with one test for each named function of the store. */
export const calling = (...names: string[]) =>
  `const store = require('./src/store.js');\n${names.map((name) => `test('${name}s', () => { store.${name}(); });\n`).join('')}`;

/** A server that reads on every request to one route, and on the first to another. */
export const SERVER = {
  'src/server.js': `const store = require('./store.js');
    let terms;
    module.exports = require('express')()
      .get('/orders/:id', (request, response) => response.send(store.version()))
      .get('/terms', (request, response) => response.send((terms ??= store.load())))
      .get('/health', (request, response) => response.send('ok'));`,
};

/** A test file with one test, which requests these paths from that server in turn. */
export const requesting = (...paths: string[]) => `const request = require('supertest');
  const server = require('./src/server.js');
  test('serves', async () => { for (const path of ${JSON.stringify(paths)}) await request(server).get(path).expect(200); });`;

export const CLEAN = "test('adds', () => { expect(1 + 1).toBe(2); });\n";

/** The advertised set-up. `more` is source text: fields of Vitest's `test`, or of Jest's config. */
export function configFor(runner: string, more = '') {
  return runner === 'vitest'
    ? {
        'vitest.config.mjs': `import loopguard from 'loopguard/vitest/plugin';
          export default { plugins: [loopguard()], test: { globals: true, ${more} } };`,
      }
    : { 'jest.config.js': `module.exports = { preset: 'loopguard', transform: {}, ${more} };` };
}

/** A repository of its own, so that paths in reports do not depend on where it lies. */
export const guardedProject = (runner: string, files: object) =>
  createProject({ '.git/HEAD': '', 'src/store.js': STORE, ...configFor(runner), ...files });

/** Runs the tests, and also gives the report that they wrote. */
export async function runWithReport(
  project,
  runner: string,
  { args = [], env = {}, file = 'out/run.json' } = {},
) {
  fs.rmSync(project.at(file), { force: true });
  const result = await project.run(runner, { args, env: { LOOPGUARD_REPORT: file, ...env } });
  try {
    return { ...result, report: JSON.parse(project.read(file)) };
  } catch (cause) {
    throw new Error(`The run wrote no report:\n${result.output}`, { cause });
  }
}

/** What is new and what is fixed in the report of `runWithReport`, beside the one that a release stored. */
export async function comparisonWithStoredReport(project) {
  const args = ['report', 'out/run.json', '--against=report.jsonl', '--format=json'];
  return JSON.parse((await loopguard(project, args)).stdout).comparison;
}
