// How the hold grows, read from three sizes. More sizes would hide a quadratic behind heavy linear work.
import type { Growth, SizeResult } from '../model/public-types';
import type { Trials } from './trials';

/** Shorter holds are mostly the cost of measuring them. */
export const NOISE_MS = 0.05;

/** The power of the size that the hold grows by: 1 is linear, and 2 is quadratic. */
export function slopeOf(from: SizeResult, to: SizeResult): number {
  const ratio = Math.max(to.longestMs, NOISE_MS) / Math.max(from.longestMs, NOISE_MS);
  return to.n === from.n ? 0 : Math.log(ratio) / Math.log(to.n / from.n);
}

/** The three largest sizes that are far enough apart to compare: by half the size, or a third of the hold. */
export function sizesToCompare(results: SizeResult[]): SizeResult[] {
  const chosen = results.slice(-1);
  for (const each of results.toReversed()) {
    const above = chosen[0]!;
    const isApart = each.n <= above.n / 1.9 || (each.n < above.n && each.longestMs <= above.longestMs / 3);
    if (isApart && chosen.length < 3) chosen.unshift(each);
  }
  return chosen;
}

export interface Curve {
  /** The largest size. */
  top: SizeResult;
  /** The slopes from the first size to the second, from that to the third, and over both. */
  lower: number;
  upper: number;
  overall: number;
  /** The run lets the loop turn so often that its longest hold is a small part of it. */
  yields: boolean;
}

/** The part of every hold that the input has no share in, as that of a request's routing and log-in. */
export const fixedMsOf = (trials: Trials): number =>
  Math.min(...trials.results().map(({ longestMs }) => longestMs));

/** Below this size, the shortest hold may be the work on the smallest input, and no fixed part. */
const FIXED_PART_SHOWS_FROM = 16;

export function curveOf(trials: Trials, sizes: number[]): Curve {
  const fixedMs = sizes[0]! >= FIXED_PART_SHOWS_FROM ? fixedMsOf(trials) : 0;
  // What is small beside the fixed part is mostly its noise.
  const points = sizes.map((n) => ({ n, longestMs: Math.max(trials.best(n).ms - fixedMs, fixedMs / 3) }));
  const [first, middle, last] = [points[0]!, points.at(-2) ?? points[0]!, points.at(-1)!];
  const top = { n: last.n, longestMs: trials.best(last.n).ms };
  return {
    top,
    lower: slopeOf(first, middle),
    upper: slopeOf(middle, last),
    overall: slopeOf(first, last),
    yields: top.longestMs < trials.best(top.n).totalMs / 5,
  };
}

// Caches and garbage collection give honest code slopes of up to 1.5, and now and then a jump at one size.
// So a verdict takes two steep steps in a row.

export const isClearlySteep = ({ lower, upper }: Curve): boolean => lower >= 1.7 && upper >= 1.7;
export const isSteep = ({ lower, upper, overall }: Curve): boolean =>
  lower >= 1.45 && upper >= 1.65 && overall >= 1.65;

/** From here on, input outgrows the processor's caches, and even the cheapest quadratic has long shown itself. */
export const LARGE_SIZE = 2 ** 16;

export function isGentle({ top, upper, overall }: Curve): boolean {
  if (top.n < LARGE_SIZE) return upper <= 1.25 && overall <= 1.4;
  return upper <= 1.25 || (upper <= 1.6 && overall <= 1.55);
}

/** No polynomial of real code is this steep, and an exponential that takes milliseconds is steeper. */
const EXPONENTIAL_POWER = 5.5;
/** Code that is worse than quadratic does not get this far in a second. */
const ONLY_QUADRATIC_FROM = 8192;

/** For a steep curve. A jump, as where V8 changes how it stores a large array, can make either slope too steep. */
export const powerOf = ({ top, lower, upper }: Curve): number =>
  top.n >= ONLY_QUADRATIC_FROM ? 2 : Math.min(lower, upper);

export function growthOf(curve: Curve, isSuperlinear: boolean): Growth {
  if (isSuperlinear) return powerOf(curve) >= EXPONENTIAL_POWER ? 'exponential' : 'polynomial';
  return curve.yields || curve.overall < 0.5 ? 'flat' : 'linear';
}
