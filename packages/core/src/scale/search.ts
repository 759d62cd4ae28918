// Runs sizes, and runs them again, until the verdict is settled.
import type { Growth } from '../model/public-types';
import {
  curveOf,
  fixedMsOf,
  growthOf,
  LARGE_SIZE,
  isClearlySteep,
  isGentle,
  isSteep,
  sizesToCompare,
  type Curve,
} from './growth';
import { extraCostMs, LIMITS, nextSize, topOf, whyNotLarger } from './sizes';
import type { Trials } from './trials';

export interface Verdict {
  fails: boolean;
  growth: Growth;
  curve: Curve;
  /** Why it passes without proof, if it does. */
  doubt?: string;
}

/** Growth counts only when it has led to a hold this long. Shorter ones tell more of the machine than of the code. */
const TELLING_MS = 60;
/** With no long hold yet, sizes below this prove nothing. */
const LEAST_TOP = 2 ** 11;
/** On input that is large enough to tell, a run this slow ends the climb. */
const LONG_RUN_MS = 200;

/** Whether the hold at a size reaches `limitMs` in every run. One long hold may be a first call's, or the collector's. */
async function reaches(trials: Trials, n: number, limitMs: number, runs: number): Promise<boolean> {
  do await trials.run(n);
  while (trials.best(n).ms >= limitMs && trials.at(n).length < (trials.best(n).ms > 3 * limitMs ? 2 : runs));
  return trials.best(n).ms >= limitMs;
}

/** Runs the largest sizes in turn, so that a slow spell of the machine falls on all of them. */
async function compare(trials: Trials, rounds: number, untilSpentMs = Infinity): Promise<Curve> {
  const sizes = sizesToCompare(trials.results()).map(({ n }) => n);
  for (let round = 1; round < rounds; round++) {
    for (const n of sizes) {
      // The first run at a size was made while V8 was still warming up, so the smaller ones get one more.
      const wanted = n === sizes.at(-1) ? round + 1 : round + 2;
      while (trials.at(n).length < wanted && trials.spentMs + trials.best(n).costMs <= untilSpentMs)
        await trials.run(n);
    }
  }
  return curveOf(trials, sizes);
}

async function climbToTellingSize(trials: Trials): Promise<void> {
  await trials.run(nextSize(trials, TELLING_MS));
  for (;;) {
    const aimMs = Math.max(TELLING_MS, 4 * fixedMsOf(trials));
    if (await reaches(trials, nextSize(trials, aimMs), aimMs, 2)) return;
    const top = topOf(trials);
    const isSlow = top >= 2 * LEAST_TOP && extraCostMs(trials, top) > LONG_RUN_MS;
    if (top >= LARGE_SIZE || isSlow || whyNotLarger(trials)) return;
  }
}

/** Whether the hold is long enough to judge by. Half will do, since further runs may shorten it. */
const isTelling = ({ top }: Curve) => top.longestMs >= TELLING_MS / 2;

function isHonest(curve: Curve): boolean {
  if (!isTelling(curve) && curve.top.n < LEAST_TOP) return false;
  // Between the turns of code that yields, the collector's pauses grow with the heap.
  return isGentle(curve) || (curve.yields && (isTelling(curve) ? curve.overall < 1.5 : !isSteep(curve)));
}

const isLong = ({ top }: Curve) => top.longestMs >= 2 * TELLING_MS;

/** A sort that outgrows the caches of a busy machine can reach a slope of 1.7 for two steps in a row. */
const LEAST_SLOPE_WHEN_LARGE = 1.85;

/** On large input the caches steepen honest code too, so the proof has to be stronger there. */
function isSuperlinear(curve: Curve): boolean {
  if (curve.top.n >= LARGE_SIZE)
    return isLong(curve) && isClearlySteep(curve) && curve.overall >= LEAST_SLOPE_WHEN_LARGE;
  return isLong(curve) ? isSteep(curve) : isTelling(curve) && isClearlySteep(curve);
}

/** A curve that looks close to linear gets less time, since a runner's timeout would be a false alarm too. */
const maySpendMs = ({ upper, overall }: Curve) =>
  Math.max(upper, overall) < 1.45 ? LIMITS.spentMs / 2 : LIMITS.spentMs;

/** More rounds on the same sizes, for as long as the curve is unclear and they cost less than a larger size would. */
async function lookCloser(trials: Trials): Promise<Curve> {
  let curve = await compare(trials, 1);
  // Code that yields takes long to run, and a hold that is short in one run is short.
  if (curve.yields && !isTelling(curve) && isHonest(curve)) return curve;
  curve = await compare(trials, 2, isTelling(curve) ? Infinity : maySpendMs(curve));
  if (isTelling(curve) && !isHonest(curve) && trials.spentMs < maySpendMs(curve))
    curve = await compare(trials, 3);
  if (isHonest(curve) || isSuperlinear(curve)) return curve;
  return compare(trials, isLong(curve) ? 5 : 3, maySpendMs(curve));
}

/** Fails when the hold grows faster than the input. */
export async function judgeGrowth(trials: Trials): Promise<Verdict> {
  await climbToTellingSize(trials);
  let obstacle: string | undefined;
  let curve = await lookCloser(trials);
  while (!isHonest(curve) && !isSuperlinear(curve)) {
    obstacle = whyNotLarger(trials) ?? (trials.spentMs > maySpendMs(curve) ? 'its time is up' : undefined);
    if (obstacle) {
      curve = await compare(trials, LIMITS.rounds, trials.spentMs + LIMITS.runMs);
      break;
    }
    await trials.run(nextSize(trials, TELLING_MS));
    curve = await lookCloser(trials);
  }
  const fails = isSuperlinear(curve);
  return {
    fails,
    growth: growthOf(curve, fails),
    curve,
    doubt: fails || isHonest(curve) ? undefined : obstacle,
  };
}

/** What may go into telling the growth, where the verdict does not depend on it. */
const DESCRIBING_MS = 300;
/** After one run, a pause of the collector at the largest size looks like growth. */
const RUNS_TO_CALL_IT_STEEP = 3;

const looksSteep = (curve: Curve) => isSteep(curve) && curve.top.longestMs >= 1 && !curve.yields;

/** Fails when a hold of `stallMs` is measured at a size of `upTo` or less. */
export async function judgeUpTo(trials: Trials, upTo: number, stallMs: number): Promise<Verdict> {
  let fails: boolean;
  do fails = await reaches(trials, Math.min(nextSize(trials, stallMs), upTo), stallMs, 4);
  while (!fails && topOf(trials) < upTo);
  let curve = await compare(trials, 3, trials.spentMs + DESCRIBING_MS);
  while (!fails && looksSteep(curve) && trials.at(upTo).length < RUNS_TO_CALL_IT_STEEP) {
    await trials.run(upTo);
    curve = await compare(trials, 1);
  }
  // The further runs may have shown a shorter hold. Then the larger sizes are still to be tried.
  if (fails && curve.top.longestMs < stallMs && topOf(trials) < upTo) return judgeUpTo(trials, upTo, stallMs);
  return { fails: curve.top.longestMs >= stallMs, growth: growthOf(curve, looksSteep(curve)), curve };
}
