// Awaits, clock reads and wrapped calls, inside a real test.
import { alternate, createProject, extra, fixture, pairs, ratios, RUNNERS, runTests } from './harness.js';

const options = { mode: 'warn', allow: [{ function: 'allowedWait' }] };
const CLOCKS = ['Date.now()', 'new Date()', 'performance.now()', 'hrtime.bigint()'];

export async function* micro({ home, node, rounds, peers }) {
  const dir = createProject(home, { 'micro.test.js': fixture('micro.test.cjs') });
  for (const runner of RUNNERS) {
    const run = (tool, BENCH_CASES, env) => () =>
      runTests(node, runner, dir, { tool, options, env: { BENCH_CASES, ...env } }).out;
    const all = 'outside,awaits,clocks,calls,statSync';
    const { bare, loopguard } = await alternate(rounds, {
      bare: run('bare', all),
      loopguard: run('loopguard', all),
    });
    const row = (work, figure, tool = 'loopguard') => [`${runner}: ${work}`, tool, figure];

    yield row(
      '300,000 awaits',
      ratios(loopguard, bare, (out) => out.await),
    );
    yield row(
      'a call outside any test',
      extra(
        pairs(loopguard, bare, (a, b) => a.outside - b.outside),
        ' ns',
        0,
      ),
    );
    for (const kind of ['reported', 'allowed']) {
      const captures = pairs(loopguard, bare, (a, b) => (a[kind] - b[kind]) / a.capture);
      yield row(`a repeated ${kind} call`, extra(captures, ' captures'));
    }
    yield row(
      'fs.statSync',
      ratios(loopguard, bare, (out) => out.statSync),
    );
    for (const clock of CLOCKS)
      yield row(
        clock,
        ratios(loopguard, bare, (out) => out[clock]),
      );

    for (const tool of peers ? ['blocked-at', 'trace-sync-io'] : []) {
      // Fewer awaits, since blocked-at takes a stack for each.
      const env = { BENCH_ROUNDS: '3', BENCH_AWAITS: tool === 'blocked-at' ? '30000' : '300000' };
      const { results } = await alternate(2, { results: run(tool, 'awaits,statSync', env) });
      yield row(
        '300,000 awaits',
        ratios(results, [bare[0], bare.at(-1)], (out) => out.await),
        tool,
      );
      if (tool === 'trace-sync-io')
        yield row(
          'fs.statSync',
          ratios(results, [bare[0], bare.at(-1)], (out) => out.statSync),
          tool,
        );
    }
  }
}
