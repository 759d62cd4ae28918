// Verdicts on stalls while other processes keep every core busy.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { createProject, fixture, runTests } from './harness.js';
import { baselineOf, httpProject, largeModule, RECOMMENDED, unitProject } from './projects.js';

/** Each runs 50 times under each runner, unless `--rounds` says otherwise. */
const SUITES = {
  quiet: { stallMs: 100, expected: 'passed' },
  settled: { stallMs: 50, expected: 'passed' },
  stalling: { stallMs: 100, expected: 'failed' },
};

function* withBusyCores(figures) {
  const hogs = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ['-e', 'for (;;);']),
  );
  const stopHogs = () => hogs.forEach((hog) => hog.kill());
  process.on('exit', stopHogs);
  yield* figures;
  stopHogs();
}

const repeat = (runs, run) => Array.from({ length: runs }, (_, index) => run(index).tests).flat();

function* verdicts({ home, node, runners, givenRounds: runs = 50 }) {
  for (const [suite, { stallMs, expected }] of Object.entries(SUITES)) {
    const dir = createProject(home, {
      'work.js': fixture('steady/work.cjs'),
      'known.js': largeModule('known'),
      'allowed.js': largeModule('allowed'),
      'loopguard-baseline.json': baselineOf('known'),
      'a.test.js': fixture(`steady/${suite}.test.cjs`),
    });
    const options = { stallMs, allow: [{ function: 'allowed' }] };
    const isRight = ({ status, failureMessages }) =>
      status === expected &&
      (status === 'passed' || /(stall|busy-wait) of[^]*work\.js:/.test(failureMessages[0]));
    for (const runner of runners) {
      const tests = repeat(runs, () => runTests(node, runner, dir, { tool: 'loopguard', options }));
      const wrong = tests.filter((test) => !isRight(test));
      const titles = [...new Set(wrong.map(({ title }) => ` (${title})`))].join('');
      yield [
        `${runner}: ${suite} suite, ${runs} runs`,
        `stallMs: ${stallMs}`,
        `${wrong.length} wrong of ${tests.length} verdicts${titles}`,
      ];
    }
  }
}

export const steadiness = (context) => withBusyCores(verdicts(context));

const COVERAGE = {
  vitest: { coverage: { enabled: true, provider: 'v8', reporter: [] } },
  jest: { collectCoverage: true, coverageReporters: [] },
};

/** Each stall that the recommended set-up reports on whole suites. The first run has coverage on. */
function* stalls({ home, node, runners, givenRounds: runs = 10 }) {
  for (const runner of runners) {
    for (const [suite, dir] of Object.entries({ unit: unitProject(home, runner), HTTP: httpProject(home) })) {
      const setupOf = (run) => ({
        tool: 'loopguard',
        options: RECOMMENDED,
        config: run ? {} : COVERAGE[runner],
      });
      const tests = repeat(runs, (run) => runTests(node, runner, dir, setupOf(run)));
      const failed = tests.filter(({ failureMessages }) => failureMessages?.[0]?.includes('BlockingError'));
      const work = `${runner}: ${suite} suite, ${runs} runs`;
      yield [work, 'recommended', `${failed.length} of ${tests.length} tests failed`];
      for (const { fullName, failureMessages } of failed)
        yield [work, fullName, /^ {2}\S.*\n.*/m.exec(failureMessages[0])[0].replace(/\s+/g, ' ')];
    }
  }
}

export const quietness = (context) => withBusyCores(stalls(context));
