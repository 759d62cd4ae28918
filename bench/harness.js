// Projects in an install of the packed package, and ways to run and compare them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { installLoopguard, installPackages, packLoopguard } from '../test/matrix/install.js';

const packages = { vitest: '4', jest: '30', zod: '4.1.12', express: '5', 'blocked-at': '1' };
const fixtures = path.resolve(import.meta.dirname, '../fixtures/bench');
export const RUNNERS = ['vitest', 'jest'];

export async function install(tarball) {
  const home = await installPackages('bench', { packages });
  await installLoopguard(home, tarball ?? (await packLoopguard()));
  return home;
}

export function createProject(home, files = {}) {
  const dir = fs.mkdtempSync(path.join(home, 'project-'));
  process.on('exit', () => process.env.KEEP || fs.rmSync(dir, { recursive: true, force: true }));
  const all = { 'package.json': '{}', 'blocked-at.cjs': fixture('blocked-at.cjs'), ...files };
  for (const [name, text] of Object.entries(all)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), text);
  }
  return dir;
}

export const fixture = (name) => fs.readFileSync(path.join(fixtures, name), 'utf8');

/** Writes the config for a tool: 'bare', 'loopguard', 'blocked-at' or 'trace-sync-io'. Gives Node's arguments. */
function configure(runner, dir, { tool, options = {}, config = {} }) {
  const flags = tool === 'trace-sync-io' ? ['--trace-sync-io'] : [];
  const setupFiles = tool === 'blocked-at' ? [path.join(dir, 'blocked-at.cjs')] : [];
  const guarded = tool === 'loopguard';
  const home = path.dirname(dir);
  if (runner === 'jest') {
    const guard = guarded && { preset: 'loopguard', testEnvironmentOptions: { loopguard: options } };
    const jest = { watchman: false, testTimeout: 600_000, setupFiles, ...guard, ...config };
    fs.writeFileSync(path.join(dir, 'jest.config.json'), JSON.stringify(jest));
    return [...flags, path.join(home, 'node_modules/jest/bin/jest.js'), '--runInBand', '--json'];
  }
  const test = {
    globals: true,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    setupFiles,
    execArgv: flags,
    ...config,
  };
  const plugins = guarded ? `loopguard(${JSON.stringify(options)})` : '';
  const text = `${guarded ? "import loopguard from 'loopguard/vitest/plugin';" : ''}
    export default { plugins: [${plugins}], test: ${JSON.stringify(test)} };`;
  fs.writeFileSync(path.join(dir, 'vitest.config.mjs'), text);
  return [path.join(home, 'node_modules/vitest/vitest.mjs'), 'run', '--reporter=json'];
}

/** Runs a project's tests. Gives the wall time, each test's result, each file's start, and what was written to BENCH_OUT. */
export function runTests(node, runner, dir, setup) {
  const [results, out] = ['results.json', 'out.json'].map((name) => path.join(dir, name));
  for (const file of [results, out]) fs.rmSync(file, { force: true });
  const args = [...configure(runner, dir, setup), `--outputFile=${results}`];
  const env = { ...process.env, BENCH_OUT: out, ...setup.env };
  const start = performance.now();
  const { error } = spawnSync(node, args, { cwd: dir, env, stdio: 'ignore', timeout: setup.limitMs });
  const ms = performance.now() - start;
  if (error?.code === 'ETIMEDOUT') return { ms, stopped: true };
  const suites = JSON.parse(fs.readFileSync(results, 'utf8')).testResults;
  const tests = suites.flatMap((suite) => suite.assertionResults);
  if (tests.length === 0) throw new Error(`No test ran in ${dir}: ${suites[0]?.message}`);
  const starts = suites.map(({ startTime }) => startTime);
  return {
    ms,
    tests,
    starts,
    out: fs.existsSync(out) ? JSON.parse(fs.readFileSync(out, 'utf8')) : undefined,
  };
}

/** Runs each variant in turn, in an order that reverses every round. Gives each one's results. */
export async function alternate(rounds, variants) {
  const names = Object.keys(variants);
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) results[name].push(await variants[name]());
  }
  return results;
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median, and the least and greatest value. */
export function spread(values, unit, digits = 2) {
  const show = (value) => value.toFixed(Math.abs(value) >= 100 ? 0 : digits);
  return `${show(median(values))}${unit} (${show(Math.min(...values))} to ${show(Math.max(...values))})`;
}

/** The same for differences. */
export const extra = (values, ...format) => (median(values) < 0 ? '' : '+') + spread(values, ...format);

/** Compares round by round. */
export const pairs = (results, base, compare) => results.map((result, round) => compare(result, base[round]));
export const ratios = (results, base, pick) =>
  spread(
    pairs(results, base, (a, b) => pick(a) / pick(b)),
    '×',
  );
