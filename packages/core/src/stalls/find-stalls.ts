// From the evidence of a held loop to the stalls, and the late loads, that a watch is told of.
import { verdictOf, type HiddenBy } from '../finding/verdict';
import { MARGIN } from '../options/baseline-entries';
import type { CallPath, Hold } from '../stack/call-path';
import { oneCall, type Calls } from '../watch/call-log';
import { circumstancesOf } from '../watch/entry';
import type { Watch } from '../watch/watch';
import { awaitingLoopOf, liftedToLoop } from './awaiting-loop';
import { byRunningFunction, formerPlaceOf, pathOfSamples, pathOfShare } from './describe-hold';
import type { Evidence } from './evidence';
import { coverHold, largestShare, type Share } from './holder';
import { hotPathOf } from './hot-path';
import type { JobStack } from './job-stacks';
import { loadPathOf } from './late-load';
import { ADVISORY_MS, holdLimitsOf, type HoldLimits } from './limits';
import { byRequest, byTestCall, mayBeSeveralCalls } from './separate-holds';
import type { TestTurn } from './test-turns';
import { longestFirstBy, total, weigh, type Weighed } from './weigh';

/** A hold, and what else was seen while it lasted. */
export interface Held {
  evidence: Evidence[];
  /** How long V8 may have spent on loopguard's own garbage. */
  garbageMs: number;
  turns: TestTurn[];
  jobs: JobStack[];
}

function callOf(path: CallPath, samples: Weighed[], isAdvisory: boolean): Calls {
  const [{ time, ms }] = samples as [Weighed];
  const [[{ request }]] = longestFirstBy(samples, (sample) => sample.request) as [[Weighed]];
  return { ...oneCall(path, request, time - ms, total(samples)), isAdvisory };
}

/**
 * Takes the largest share out of a hold again and again, while what is left is worth a record. The baseline needs an
 * entry for each. A reader is told only of those that would count by themselves, and the rest goes with the first.
 */
function sharesOf(samples: Weighed[], { loop }: Hold, { settings }: Watch, { noteMs, limitMs }: HoldLimits) {
  const parts: { share: Share; all: Weighed[] }[] = [];
  for (let left = samples; total(left) >= noteMs;) {
    const largest = largestShare(left, settings);
    if (parts.length > 0 && !settings.updatesBaseline && total(largest.samples) < limitMs) break;
    const share = liftedToLoop(largest, loop);
    // An entry for the loop's function would not cover the samples that lack it, so those need their own.
    const all = settings.updatesBaseline ? share.samples : largest.samples;
    parts.push({ share, all });
    const taken = new Set(all);
    left = left.filter((sample) => !taken.has(sample));
  }
  const inOthers = new Set(parts.slice(1).flatMap(({ all }) => all));
  if (parts[0]) parts[0].all = samples.filter((sample) => !inOthers.has(sample));
  return parts;
}

/** What the baseline covers of one hold, and what is left of it, which is judged by itself. */
function stallsIn(samples: Weighed[], hold: Hold, watch: Watch, limits: HoldLimits): Calls[] {
  const { settings } = watch;
  const { covered, outgrown, rest } = coverHold(samples, settings);
  const isAdvisory = (ms: number) => settings.stallMs === undefined || ms < limits.limitMs;
  const known = covered.map(({ takenMs, entry, ...share }) => ({
    ...callOf(pathOfShare(share, share.samples, hold), share.samples, isAdvisory(takenMs)),
    durationMs: takenMs,
    longestMs: takenMs,
    measuredMs: Math.min(total(share.samples), entry.underMs),
  }));
  const fresh = sharesOf(rest, hold, watch, limits).map(({ share, all }) => {
    const around = outgrown.find((each) => each.samples.includes(share.samples[0]!));
    const path = pathOfShare(share, all, { ...hold, outgrown: around?.entry });
    return callOf(path, all, isAdvisory(total(rest)));
  });
  return [...known, ...fresh].map((call) => ({ ...call, limitMs: settings.stallMs }));
}

/** The samples of a hold that no option hides, and the option that keeps the hold from being a stall, if one does. */
function applyOptions(samples: Weighed[], { settings }: Watch): { counted: Weighed[]; hiddenBy?: HiddenBy } {
  // For the baseline, a rule's `underMs` needs the margin too.
  const ms = total(samples) * (settings.updatesBaseline ? MARGIN : 1);
  const hiderOf = ({ path, request }: Weighed) =>
    verdictOf(path, circumstancesOf(request, ms), settings).hiddenBy;
  const groups = longestFirstBy(samples, hiderOf);
  const counted = groups.find(([first]) => !hiderOf(first!)) ?? [];
  const { stallMs = Infinity } = settings;
  const hidden =
    total(samples) >= stallMs && total(counted) < stallMs && groups.find((each) => each !== counted);
  return { counted, hiddenBy: hidden ? hiderOf(hidden[0]!) : undefined };
}

function lateLoadsIn({ evidence, garbageMs }: Held): Calls[] {
  const loads = weigh(evidence, ({ node, owner }) => owner.request && loadPathOf(node), garbageMs);
  return byRunningFunction(loads)
    .filter((load) => total(load) >= ADVISORY_MS)
    .map((load) => callOf(pathOfSamples(load), load, true));
}

export function findStalls(watch: Watch, held: Held): Calls[] {
  const { settings } = watch;
  const limits = holdLimitsOf(watch)!;
  const isWait = (time: number) => watch.log.waits.some(([from, to]) => from <= time && time <= to);
  const workOf = ({ node, time }: Evidence) => {
    const path = isWait(time) ? undefined : hotPathOf(node);
    return path?.exempt ? undefined : path;
  };
  const found: Calls[] = [];
  const hiders: HiddenBy[] = [];
  for (const served of byRequest(weigh(held.evidence, workOf, held.garbageMs), limits.limitMs)) {
    const holds = byTestCall(served, held.turns, watch)
      .filter((samples) => total(samples) >= limits.lookMs)
      .map((samples) => applyOptions(samples, watch));
    hiders.push(...holds.flatMap(({ hiddenBy }) => hiddenBy ?? []));
    let formerly: Hold['formerly'];
    for (const { counted } of holds.filter((hold) => total(hold.counted) >= limits.lookMs)) {
      formerly ??= formerPlaceOf(holds.flatMap((hold) => hold.counted));
      const isUnclear = total(counted) >= limits.limitMs && mayBeSeveralCalls(counted, held.turns, watch);
      const loop = awaitingLoopOf(counted, held.jobs, limits.limitMs, settings);
      found.push(...stallsIn(counted, { formerly, mayBeSeveralCalls: isUnclear, loop }, watch, limits));
    }
  }
  if (settings.advising) found.push(...lateLoadsIn(held));
  for (const option of hiders) watch.tally.hidden[option]++;
  return found;
}
