// Which size comes next, and when there can be no next.
import type { SizeResult } from '../model/public-types';
import { NOISE_MS, slopeOf } from './growth';
import type { Trials } from './trials';

/** What a check without `upTo` does not go past. */
export const LIMITS = { size: 2 ** 19, runMs: 600, inputBytes: 64 * 2 ** 20, spentMs: 3000, rounds: 8 };

/** Exponential code shows itself at small sizes, and would never come back from a doubling. */
const DOUBLES_FROM = 512;

/** How far the size may rise before times that grow exponentially would be twice `aimMs`. */
function safeStep(times: SizeResult[], aimMs: number): number {
  const [top, ...below] = times.toReversed() as [SizeResult, ...SizeResult[]];
  // It is compared with several smaller sizes, since one slow run would hide how steep it is.
  const steep = below.slice(0, 3).filter((each) => slopeOf(each, top) >= 4);
  if (steep.length === 0 || top.longestMs < 0.2) return Infinity;
  const rates = steep.map(
    ({ n, longestMs }) => Math.log(top.longestMs / Math.max(longestMs, NOISE_MS)) / (top.n - n),
  );
  return Math.max(1, Math.floor(Math.log(2 * Math.max(aimMs / top.longestMs, 1)) / Math.max(...rates)));
}

/** What a run costs beyond the cheapest, which may wait for a network or a worker as well. */
export function extraCostMs(trials: Trials, n: number): number {
  const least = (size: number) => Math.min(...trials.at(size).map(({ costMs }) => costMs));
  return least(n) - Math.min(...trials.sizes.map(least));
}

export function nextSize(trials: Trials, aimMs: number): number {
  const n = trials.sizes.at(-1);
  if (n === undefined) return 2;
  if (n >= DOUBLES_FROM) return 2 * n;
  // The work may grow where the hold does not: in a worker thread, or in making the input.
  const costs = trials.sizes.map((size) => ({ n: size, longestMs: extraCostMs(trials, size) }));
  const usual = Math.min(Math.max(2, Math.round(n / 4)), DOUBLES_FROM - n);
  return n + Math.min(usual, safeStep(trials.results(), aimMs), safeStep(costs, LIMITS.runMs));
}

export const topOf = (trials: Trials): number => trials.sizes.at(-1)!;

export function whyNotLarger(trials: Trials): string | undefined {
  const top = topOf(trials);
  if (trials.at(top).some(({ inputBytes }) => inputBytes > LIMITS.inputBytes))
    return 'larger input takes too much memory';
  if (extraCostMs(trials, top) > LIMITS.runMs) return 'larger input takes too long';
  return top >= LIMITS.size ? 'it tries no larger input' : undefined;
}
