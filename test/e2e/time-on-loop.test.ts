import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { loopguard, plainConfig } from '../support/commands';
import { createProject } from '../support/project';

// Only Linux tells how long a thread has waited for a core.
const canPin = process.platform === 'linux' && spawnSync('taskset', ['--version']).status === 0;

test.runIf(canPin)("scan leaves the wait for a core out of a call's time", async () => {
  const project = createProject({
    ...plainConfig.vitest,
    'src/hash.js':
      "module.exports = () => require('node:crypto').pbkdf2Sync('a', 'b', 100_000, 32, 'sha512');",
    'a.test.js': `
      const fs = require('node:fs');
      const { Worker } = require('node:worker_threads');
      const hash = require('./src/hash.js');
      const SPIN = 'require("node:worker_threads").parentPort.postMessage(0); for (;;);';
      let rivals, wallMs;

      // Five threads share one core, so the call has it for a fifth of the time.
      beforeAll(async () => {
        const [, core] = /Cpus_allowed_list:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'));
        require('node:child_process').execFileSync('taskset', ['-acp', core, String(process.pid)]);
        rivals = Array.from({ length: 4 }, () => new Worker(SPIN, { eval: true, execArgv: [] }));
        await Promise.all(rivals.map((rival) => require('node:events').once(rival, 'message')));
      }, 90_000);
      afterAll(() => fs.writeFileSync('wall.json', String(wallMs)));

      test('hashes', async () => {
        const start = performance.now();
        hash();
        wallMs = performance.now() - start;
        await Promise.all(rivals.map((rival) => rival.terminate()));
      }, 90_000);`,
  });
  const { status, output } = await loopguard(project, ['scan', '--runner', 'vitest', '--json', 'run.json']);
  expect(status, output).toBe(1);
  const [{ api, durationMs }] = JSON.parse(project.read('run.json')).sites;
  expect(api).toBe('crypto.pbkdf2Sync');
  expect(durationMs).toBeGreaterThan(5);
  expect(durationMs).toBeLessThan(Number(project.read('wall.json')) / 2);
});
