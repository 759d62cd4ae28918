// Awaits, clock reads and wrapped calls, inside a real test.
import { execFileSync } from 'node:child_process';
import { extra, pairs, spread } from './figures.js';
import { createProject, fixture, runTests } from './harness.js';
import { baselineOf, largeModule } from './projects.js';
import { alternate } from './turns.js';

const options = { mode: 'warn', allow: [{ function: 'allowedWait' }] };
const CLOCKS = ['Date.now()', 'new Date()', 'performance.now()', 'hrtime.bigint()'];

const ratioOf = (key) => ({ compare: (a, b) => a[key] / b[key], show: (values) => spread(values, '×') });
const capturesOf = (key) => ({
  compare: (a, b) => (a[key] - b[key]) / a.capture,
  show: (values) => extra(values, ' captures'),
});
const MEASURES = {
  '300,000 awaits': ratioOf('await'),
  'a call outside any test': {
    compare: (a, b) => a.outside - b.outside,
    show: (values) => extra(values, ' ns', 0),
  },
  'a repeated reported call': capturesOf('reported'),
  'a repeated allowed call': capturesOf('allowed'),
  'fs.statSync': ratioOf('statSync'),
  ...Object.fromEntries(CLOCKS.map((clock) => [clock, ratioOf(clock)])),
};

function figureOf(work, runs, bare) {
  const { compare, show } = MEASURES[work];
  return show(pairs(runs, bare, compare));
}

export async function* micro({ home, node, rounds, runners, peers }) {
  const dir = createProject(home, { 'micro.test.js': fixture('micro.test.cjs') });
  for (const runner of runners) {
    const run = (tool, BENCH_CASES, env) => () =>
      runTests(node, runner, dir, { tool, options, env: { BENCH_CASES, ...env } }).out;
    const all = 'outside,awaits,clocks,calls,statSync';
    const { bare, loopguard } = await alternate(rounds, {
      bare: run('bare', all),
      loopguard: run('loopguard', all),
    });
    for (const work of Object.keys(MEASURES))
      yield [`${runner}: ${work}`, 'loopguard', figureOf(work, loopguard, bare)];

    for (const tool of peers ? ['blocked-at', 'trace-sync-io'] : []) {
      // Fewer awaits, since blocked-at takes a stack for each.
      const env = { BENCH_ROUNDS: '5', BENCH_AWAITS: tool === 'blocked-at' ? '30000' : '300000' };
      const { results } = await alternate(2, { results: run(tool, 'awaits,statSync', env) });
      for (const work of ['300,000 awaits', ...(tool === 'trace-sync-io' ? ['fs.statSync'] : [])])
        yield [`${runner}: ${work}`, tool, figureOf(work, results, [bare[0], bare.at(-1)])];
    }
  }
}

export function* firstCall({ home, node, rounds, runners }) {
  const dir = createProject(home, {
    'known.js': largeModule('known'),
    'loopguard-baseline.json': baselineOf('known'),
    'first-hold.cjs': fixture('first-hold.cjs'),
    'first.test.js': fixture('first-call.test.cjs'),
  });
  for (const runner of runners) {
    for (const tool of ['bare', 'loopguard']) {
      const times = Array.from({ length: rounds }, () => runTests(node, runner, dir, { tool }).out.ms);
      yield [`${runner}: a first call, from a 60 kB file`, tool, spread(times, ' ms')];
    }
  }
  const hold = () => Number(execFileSync(node, ['first-hold.cjs'], { cwd: dir, stdio: 'pipe' }));
  yield [
    "the monitor's longest hold after one",
    'loopguard',
    spread(Array.from({ length: rounds }, hold), ' ms'),
  ];
}
