import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { expect, vi } from 'vitest';
import { createProject, runners } from '../support/project';

const plugin = (test = {}) => ({
  'vitest.config.mjs': `import { loopguard } from 'loopguard/vitest/plugin';
export default { plugins: [loopguard()], test: ${JSON.stringify({ globals: true, testTimeout: 120_000, ...test })} };`,
});
const setUpFile = (test) => ({
  'vitest.config.mjs': `export default { test: ${JSON.stringify({ globals: true, testTimeout: 120_000, setupFiles: ['loopguard/vitest'], ...test })} };`,
});
const jest = (config) => ({ 'jest.config.json': { testTimeout: 120_000, ...config } });
const preset = { preset: 'loopguard' };
/** With no timings of an earlier run, Jest gives two files a worker each. */
const inWorkers = ['--maxWorkers=2', '--no-cache'];

const all = {
  'Vitest, forks': ['vitest', plugin()],
  'Vitest, threads': ['vitest', plugin({ pool: 'threads' })],
  'Vitest, vmForks': ['vitest', plugin({ pool: 'vmForks' })],
  'Vitest, vmThreads': ['vitest', plugin({ pool: 'vmThreads' })],
  "Vitest's set-up file, forks": ['vitest', setUpFile({})],
  "Vitest's set-up file, threads": ['vitest', setUpFile({ pool: 'threads' })],
  'Jest, in band': ['jest', jest(preset), ['--runInBand']],
  'Jest, workers': ['jest', jest(preset), inWorkers],
  'Jest, worker threads': ['jest', jest({ ...preset, workerThreads: true }), inWorkers],
  "Jest's environment, workers": ['jest', jest({ testEnvironment: 'loopguard/jest' }), inWorkers],
  "Jest's set-up file, in band": ['jest', jest({ setupFilesAfterEnv: ['loopguard/jest/setup'] }), ['-i']],
};

/** The named set-ups, or all, of the runners under test. */
export const setUps = (...names) =>
  (names.length > 0 ? names : Object.keys(all)).filter((name) => runners.includes(all[name][0]));

export const runnerOf = (setUp) => all[setUp][0];

const WORK = `exports.spin = function spin() {
  for (let n = 0; n >= 0; n = (n + 1) % 9);
};
exports.match = function match() {
  return /^(a+)+$/.test('a'.repeat(60) + '!');
};
exports.sleep = function sleep(ms) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
};
exports.chain = async function chain() { for (;;) await null; };
exports.child = function child(marker) {
  require('node:child_process').execSync('node -e "setInterval(() => {}, 1000)" ' + marker + '; true');
};
exports.hold = function hold(ms) {
  for (const end = process.uptime() + ms / 1000; process.uptime() < end; );
};
`;

/** A project whose `a.test.js` has `work` and `marker`, a word to put in the arguments of child processes. */
export function hangProject(setUp, tests, { options, files } = {}) {
  const [runner, config, args = []] = all[setUp];
  const marker = randomUUID();
  const project = createProject({
    ...config,
    'loopguard.config.json': { hangMs: 1000, ...options },
    'src/work.js': WORK,
    'a.test.js': `const work = require('./src/work.js'), marker = '${marker}';
require('node:fs').writeFileSync(__dirname + '/pid', String(process.pid));
${tests}`,
    ...(args === inWorkers && { 'b.test.js': "test('other', () => {});" }),
    ...files,
  });

  async function expectNothingLeft() {
    const pid = project.read('pid');
    await vi.waitFor(() => {
      const lines = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,state=,args='], { encoding: 'utf8' }).split(
        '\n',
      );
      const isOurs = (line) =>
        line.trim().startsWith(`${pid} `) || line.includes(marker) || line.includes(project.dir);
      expect(lines.filter((line) => isOurs(line) && !/^\s*\d+ Z/.test(line))).toEqual([]);
    }, 20_000);
  }

  // The watchdog's own process has its temporary folder among its arguments.
  const env = { TMPDIR: project.at('tmp') };
  project.write({ 'tmp/.keep': '' });
  const run = (more = {}) => project.run(runner, { args, ...more, env: { ...env, ...more.env } });
  return { ...project, runner, args, run, expectNothingLeft };
}
