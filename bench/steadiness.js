// Verdicts on stalls while other processes keep every core busy, and on a server after a baseline.
import { execFileSync, spawn } from 'node:child_process';
import path from 'node:path';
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

/** Each with the test that it must fail. The fixture has their code. */
const REGRESSIONS = {
  'a new blocking call': '/version',
  'a new caller of a known hash': '/health',
  'a known stall grows': '/report',
  'a new stall beside a known one': '/export',
  'a handler awaits many steps': '/cart',
};

/** A server that has gone through `init --recommended` and `baseline`. */
function gatedProject(home, node, runner) {
  const dir = createProject(home, {
    'package.json': JSON.stringify({
      scripts: {
        test: runner === 'vitest' ? 'vitest run --globals --testTimeout=600000' : 'jest --testTimeout=600000',
      },
      devDependencies: { [runner]: '*', loopguard: '*' },
    }),
    'src/app.js': fixture('gate/app.cjs'),
    'app.test.js': fixture('gate/app.test.cjs'),
  });
  const cli = path.join(home, 'node_modules/loopguard/dist/cli.js');
  for (const args of [['init', '--recommended', '--yes'], ['baseline']])
    execFileSync(node, [cli, ...args], { cwd: dir, stdio: 'ignore' });
  return dir;
}

/** Unchanged code must stay green, half of the time with every core busy, and each regression must turn red. */
function* gate({ home, node, runners, givenRounds: runs = 20 }) {
  for (const runner of runners) {
    const dir = gatedProject(home, node, runner);
    const failedWith = (env) =>
      runTests(node, runner, dir, { tool: 'loopguard', env })
        .tests.filter(({ status }) => status === 'failed')
        .map(({ title }) => title);
    function* unchanged(machine) {
      const failures = Array.from({ length: Math.ceil(runs / 2) }, () => failedWith({}));
      const red = failures.filter((titles) => titles.length > 0).length;
      const titles = [...new Set(failures.flat())].map((title) => ` (${title})`).join('');
      yield [
        `${runner}: after a baseline, unchanged`,
        machine,
        `${red} red of ${failures.length} runs${titles}`,
      ];
    }
    yield* unchanged('as it is');
    yield* withBusyCores(unchanged('every core busy'));
    for (const [name, title] of Object.entries(REGRESSIONS)) {
      const isRed = failedWith({ REGRESSION: name }).includes(title);
      yield [`${runner}: after a baseline, changed`, name, isRed ? 'red' : 'green, which is wrong'];
    }
  }
}

export function* steadiness(context) {
  if (context.only.test('verdicts')) yield* withBusyCores(verdicts(context));
  if (context.only.test('gate')) yield* gate(context);
}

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
