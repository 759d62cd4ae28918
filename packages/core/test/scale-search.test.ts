// The search for a verdict, on made-up costs and no clock.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { doubtMessage, failureMessage, fixFor, type Failure } from '../src/scale/message';
import { judgeGrowth, judgeUpTo } from '../src/scale/search';
import { createTrials } from '../src/scale/trials';

/** Runs that hold the loop for `holdOf(n)` ms. `slowdowns` stretch one run after another, as a busy machine does. */
function trialsOf(holdOf, { slowdowns = [1], extra = () => ({}) } = {}) {
  let runs = 0;
  return createTrials(async (n) => {
    const ms = (0.02 + holdOf(n)) * slowdowns[runs++ % slowdowns.length];
    return { ms, totalMs: ms, costMs: ms, during: [0, 0], inputBytes: 100 * n, ...extra(n) };
  });
}

const CURVES = {
  constant: [() => 0.1, 'flat'],
  'a long constant': [() => 80, 'flat'],
  linear: [(n) => n / 500, 'linear'],
  'linear, with heavy items': [(n) => n * 15, 'linear'],
  'n log n': [(n) => (n * Math.log2(n)) / 5000, 'linear'],
  'linear, with a jump': [(n) => (n > 10_000 ? n / 200 : n / 2000), 'linear'],
  quadratic: [(n) => n ** 2 / 3e5, 'polynomial'],
  'a very cheap quadratic': [(n) => n ** 2 / 5e8, 'polynomial'],
  'quadratic, behind a fixed cost': [(n) => 25 + n ** 2 / 3e5, 'polynomial'],
  'quadratic, behind linear work': [(n) => n / 200 + n ** 2 / 3e5, 'polynomial'],
  'quadratic, with a jump': [
    (n) => (n > 10_000 ? n ** 2 / 3e6 / (n > 20_000 ? 1 : 12) : n / 1e5),
    'polynomial',
  ],
  cubic: [(n) => n ** 3 / 1e6, 'polynomial'],
  '2^n': [(n) => 2 ** n / 2e5, 'exponential'],
  '4^n': [(n) => 4 ** n / 2e5, 'exponential'],
  'a slow exponential': [(n) => 2 ** (n / 8) / 2e5, 'exponential'],
};

describe.each(Object.entries(CURVES))('%s', (_, [holdOf, growth]) => {
  test(`is ${growth} on a busy machine, and ends within seconds`, async () => {
    const slowdowns = fc.array(
      fc.integer({ min: 100, max: 130 }).map((percent) => percent / 100),
      { minLength: 1 },
    );
    const property = fc.asyncProperty(slowdowns, async (slowdowns) => {
      const trials = trialsOf(holdOf, { slowdowns });
      const fails = growth === 'polynomial' || growth === 'exponential';
      expect(await judgeGrowth(trials)).toMatchObject({ growth, fails });
      expect(trials.spentMs).toBeLessThan(5000);
    });
    await fc.assert(property, { seed: 20261224, numRuns: 40 });
  });
});

test('a slow first call and one long pause change nothing', async () => {
  const slowdowns = Array.from({ length: 200 }, (_, run) => (run === 0 ? 5000 : run === 25 ? 100 : 1));
  expect(await judgeGrowth(trialsOf((n) => n / 1000, { slowdowns }))).toMatchObject({ growth: 'linear' });
  expect(await judgeGrowth(trialsOf((n) => n ** 2 / 1e7, { slowdowns }))).toMatchObject({ fails: true });
  expect(
    await judgeUpTo(
      trialsOf((n) => n / 1000, { slowdowns }),
      50_000,
      100,
    ),
  ).toMatchObject({ fails: false });
});

test('a sort that is steep for two steps, as it outgrows the caches, passes', async () => {
  const inCaches = (n) => Math.min(Math.max(n / 2 ** 14, 1), 4) ** 0.78;
  const trials = trialsOf((n) => (n / 1260) * inCaches(n));
  expect(await judgeGrowth(trials)).toMatchObject({ fails: false, growth: 'linear' });
});

test('where the evidence cannot decide, it takes more, and then passes and says why', async () => {
  const trials = trialsOf((n) => n ** 1.45 / 2000);
  const { fails, doubt } = await judgeGrowth(trials);
  expect(fails).toBe(false);
  expect(trials.results().at(-1).longestMs).toBeGreaterThan(200);
  expect(doubtMessage(trials.results(), doubt)).toMatch(
    /passed without proof.* ms at n = .*(takes too long|time is up)/,
  );
});

test.each([
  ['memory', (n) => ({ inputBytes: n * 2 ** 20 })],
  ['too long', (n) => ({ costMs: n * 10 })],
])('input that takes %s is not made larger', async (why, extra) => {
  const trials = trialsOf((n) => n / 1000, { extra });
  expect(await judgeGrowth(trials)).toMatchObject({ fails: false, doubt: expect.stringContaining(why) });
  expect(trials.sizes.at(-1)).toBeLessThan(100);
});

test('exponential work in a worker thread passes, within seconds', async () => {
  const trials = trialsOf(() => 0.1, { extra: (n) => ({ costMs: 30 + 2 ** n / 1e6 }) });
  expect(await judgeGrowth(trials)).toMatchObject({ fails: false, growth: 'flat' });
  expect(trials.spentMs).toBeLessThan(5000);
});

test('yielding elsewhere does not excuse a quadratic step', async () => {
  const extra = (n) => ({ totalMs: n / 15, costMs: n / 15 });
  expect(await judgeGrowth(trialsOf((n) => n ** 2 / 1.5e6, { extra }))).toMatchObject({ fails: true });
  expect(await judgeGrowth(trialsOf(() => 2, { extra }))).toMatchObject({ fails: false, growth: 'flat' });
});

describe('with upTo', () => {
  test.each([1, 200, 5000])(
    '%i is the largest size, and a quadratic that stays under the limit passes',
    async (upTo) => {
      const trials = trialsOf((n) => n ** 2 / 3e5);
      expect(await judgeUpTo(trials, upTo, 100)).toMatchObject({ fails: false });
      expect(trials.sizes.at(-1)).toBe(upTo);
    },
  );

  test('pauses in the first runs are no growth, even when runs are too slow to repeat them all', async () => {
    const trials = trialsOf(() => 0.08, { slowdowns: [1, 4, 8, 16, 1, 1], extra: () => ({ costMs: 400 }) });
    expect(await judgeUpTo(trials, 8, 50)).toMatchObject({ fails: false, growth: 'flat' });
  });

  test('growth is still told when runs are slow', async () => {
    const trials = trialsOf((n) => n ** 2 / 3e5, { extra: () => ({ costMs: 400 }) });
    expect(await judgeUpTo(trials, 4096, 100)).toMatchObject({ fails: false, growth: 'polynomial' });
  });

  test('linear work fails at the first size that reaches the limit', async () => {
    const verdict = await judgeUpTo(
      trialsOf((n) => n / 30),
      1e6,
      100,
    );
    expect(verdict).toMatchObject({ fails: true, growth: 'linear', curve: { top: { n: 4096 } } });
  });
});

async function messageOf(holdOf, upTo?: number, spot: Failure['spot'] = 'a debugger may be attached') {
  const trials = trialsOf(holdOf);
  const verdict = await (upTo ? judgeUpTo(trials, upTo, 100) : judgeGrowth(trials));
  return failureMessage({
    verdict,
    sizes: trials.results(),
    stallMs: 100,
    upTo,
    spot,
    fix: fixFor(verdict, undefined),
  });
}

test('the message has the sizes, the growth, and the size that passes the limit', async () => {
  expect(await messageOf((n) => n ** 2 / 1e6)).toMatchInlineSnapshot(`
    "the hold of the event loop is quadratic in the size of the input

              n   longest hold
          2,048         4.2 ms
          4,096        16.8 ms   2.0× the input, 4.0× the hold
          8,192        67.1 ms   2.0× the input, 4.0× the hold

      At this rate it passes 100 ms by about n = 10,000.

        your code   not known: a debugger may be attached
        fix         for each item this goes over the others again, as a search, a copy, shift and splice do: use a Map or a Set, add at the end and read by index, or limit the size of the input, and give that limit as upTo"
  `);
  expect(await messageOf((n) => n / 30, 50_000)).toMatchInlineSnapshot(`
    "the event loop was held for 137 ms at n = 4,096, and the limit is 100 ms up to n = 50,000

              n   longest hold
          1,024        34.2 ms
          2,048        68.3 ms   2.0× the input, 2.0× the hold
          4,096         137 ms   2.0× the input, 2.0× the hold

      The hold grows in line with the input. It passes 100 ms between n = 2,048 and n = 4,096.

        your code   not known: a debugger may be attached
        fix         split the work up and await setImmediate between the parts, or run it in a worker thread"
  `);
  expect(await messageOf((n) => n ** 3 / 1e6)).toContain('is cubic in');
  const copy = { finding: {}, shape: { kind: 'growing-copy' } } as Failure['spot'];
  expect(await messageOf((n) => n ** 2.8 / 1e6, undefined, copy)).toContain('is quadratic in');
  expect(await messageOf((n) => 2 ** n / 2e5)).toContain('is exponential in');
});
