// Runs a quiet suite and a stalling one 50 times each while other processes keep every core busy.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { createProject, fixture, RUNNERS, runTests } from './harness.js';

const RUNS = 50;

export async function* steadiness({ home, node }) {
  const hogs = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ['-e', 'for (;;);']),
  );
  const stopHogs = () => hogs.forEach((hog) => hog.kill());
  process.on('exit', stopHogs);
  const work = { 'work.js': fixture('steady/work.cjs') };
  for (const [suite, expected] of [
    ['quiet', 'passed'],
    ['stalling', 'failed'],
  ]) {
    const dir = createProject(home, { ...work, 'a.test.js': fixture(`steady/${suite}.test.cjs`) });
    for (const runner of RUNNERS) {
      const tests = [];
      for (let run = 0; run < RUNS; run++) {
        tests.push(...runTests(node, runner, dir, { tool: 'loopguard', options: { stallMs: 100 } }).tests);
      }
      const isRight = ({ status, failureMessages }) =>
        status === expected &&
        (status === 'passed' || /(stall|busy-wait) of[^]*work\.js:/.test(failureMessages[0]));
      const wrong = tests.filter((test) => !isRight(test));
      const titles = [...new Set(wrong.map(({ title }) => ` (${title})`))].join('');
      yield [
        `${runner}: ${suite} suite, ${RUNS} runs`,
        'loopguard',
        `${wrong.length} wrong of ${tests.length} verdicts${titles}`,
      ];
    }
  }
  stopHogs();
}
