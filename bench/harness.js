// Projects in an install of the packed package, and ways to run them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { installLoopguard, installPackages, packLoopguard } from '../test/matrix/install.js';
import { sideBySide } from './turns.js';

const fixtures = path.resolve(import.meta.dirname, '../fixtures/bench');

export async function install(tarball) {
  const home = await installPackages('bench');
  await installLoopguard(home, tarball ?? (await packLoopguard()));
  return home;
}

const projects = [];
process.on('exit', () => projects.forEach((dir) => fs.rmSync(dir, { recursive: true, force: true })));

export function createProject(home, files = {}) {
  const dir = fs.mkdtempSync(path.join(home, 'project-'));
  if (!process.env.KEEP) projects.push(dir);
  const all = {
    'package.json': '{}',
    'blocked-at.cjs': fixture('blocked-at.cjs'),
    'empty-set-up.js': '',
    ...files,
  };
  for (const [name, text] of Object.entries(all)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), text);
  }
  return dir;
}

export const fixture = (name) => fs.readFileSync(path.join(fixtures, name), 'utf8');

const SETUP_FILES = { 'blocked-at': 'blocked-at.cjs', 'empty-set-up': 'empty-set-up.js' };

const jestCacheOf = (dir) => path.join(dir, 'node_modules/.jest');

/** Writes the config for 'bare', 'loopguard', 'trace-sync-io' or one of those. Gives Node's arguments. */
function configure(runner, stem, { tool, options = {}, setupFile, config = {} }) {
  const dir = path.dirname(stem);
  const modules = path.join(dir, '../node_modules');
  const flags = tool === 'trace-sync-io' ? ['--trace-sync-io'] : [];
  const setupFiles = tool in SETUP_FILES ? [path.join(dir, SETUP_FILES[tool])] : [];
  const guarded = tool === 'loopguard' && !setupFile;
  if (setupFile) setupFiles.push('loopguard/vitest');
  if (runner === 'jest') {
    const guard = guarded && { preset: 'loopguard', testEnvironmentOptions: { loopguard: options } };
    const jest = {
      watchman: false,
      cacheDirectory: jestCacheOf(dir),
      testTimeout: 600_000,
      setupFiles,
      ...guard,
      ...config,
    };
    fs.writeFileSync(`${stem}.config.json`, JSON.stringify(jest));
    return [...flags, `${modules}/jest/bin/jest.js`, '--runInBand', '--json', `--config=${stem}.config.json`];
  }
  const timeouts = { testTimeout: 600_000, hookTimeout: 600_000 };
  const test = { globals: true, cache: false, ...timeouts, setupFiles, execArgv: flags, ...config };
  const plugins = guarded ? `loopguard(${JSON.stringify(options)})` : '';
  const text = `${guarded ? "import loopguard from 'loopguard/vitest/plugin';" : ''}
    export default { plugins: [${plugins}], test: ${JSON.stringify(test)} };`;
  fs.writeFileSync(`${stem}.config.mjs`, text);
  return [`${modules}/vitest/vitest.mjs`, 'run', '--reporter=json', `--config=${stem}.config.mjs`];
}

/** The command that runs a project's tests, and a way to read each test's result, each file's start and BENCH_OUT. */
function prepareRun(node, runner, dir, setup) {
  const stem = path.join(dir, 'run');
  const [results, out] = [`${stem}.results`, `${stem}.out`];
  for (const file of [results, out]) fs.rmSync(file, { force: true });
  const args = [...configure(runner, stem, setup), `--outputFile=${results}`];
  const env = { ...process.env, BENCH_OUT: out, ...setup.env };

  function read() {
    const suites = JSON.parse(fs.readFileSync(results, 'utf8')).testResults;
    const tests = suites.flatMap((suite) => suite.assertionResults);
    if (tests.length === 0) throw new Error(`No test ran in ${dir}: ${suites[0]?.message}`);
    const starts = suites.map(({ startTime }) => startTime).sort((a, b) => a - b);
    return { tests, starts, out: fs.existsSync(out) ? JSON.parse(fs.readFileSync(out, 'utf8')) : undefined };
  }
  return { command: { program: node, args, cwd: dir, env, limitMs: setup.limitMs }, read };
}

/** Runs a project's tests, undisturbed. */
export function runTests(node, runner, dir, setup) {
  const { command, read } = prepareRun(node, runner, dir, setup);
  const start = performance.now();
  spawnSync(node, command.args, { cwd: dir, env: command.env, stdio: 'ignore' });
  return { ms: performance.now() - start, ...read() };
}

function copyFor({ configFile }, dir) {
  const copy = createProject(
    path.dirname(dir),
    configFile && { 'loopguard.config.json': JSON.stringify(configFile) },
  );
  fs.cpSync(dir, copy, { recursive: true });
  return copy;
}

/** As on a fresh machine, where the runner has nothing cached either. */
function emptyCaches(dir, copies) {
  const folders = [path.join(dir, '../node_modules/.cache/loopguard'), ...copies.map(jestCacheOf)];
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
}

/** Runs a project's tests under each of the named set-ups, side by side. Gives each one's results. */
export async function compareRuns(node, runner, dir, rounds, setups) {
  const names = Object.keys(setups);
  const dirs = Object.fromEntries(names.map((name) => [name, copyFor(setups[name], dir)]));
  const results = Object.fromEntries(names.map((name) => [name, []]));
  // Jest keeps transformed files for each config, and loopguard what it has parsed. A first run fills both caches.
  for (const [name, setup] of Object.entries(setups)) {
    if ((runner === 'jest' || setup.cache === 'warm') && !setup.limitMs)
      runTests(node, runner, dirs[name], setup);
  }
  for (let round = 0; round < rounds; round++) {
    if (names.some((name) => setups[name].cache === 'empty')) emptyCaches(dir, Object.values(dirs));
    const order = round % 2 ? names.toReversed() : names;
    const runs = order.map((name) => prepareRun(node, runner, dirs[name], setups[name]));
    const times = await sideBySide(runs.map(({ command }) => command));
    for (const [index, time] of times.entries())
      results[order[index]].push(time.stopped ? time : { ...time, ...runs[index].read() });
  }
  return results;
}
