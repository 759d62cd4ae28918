// A timer notices that the loop was held. The profiler's samples of that time are kept, to be judged later.
import { endLongBurst } from '../busy-waits/thread-bursts';
import { requests, type Request } from '../requests/request';
import type { Settings } from '../rules/settings';
import type { Scope } from '../scope/ownership';
import { clearInterval, now, setInterval } from '../support/builtins';
import { safely } from '../support/notices';
import { asOwnWork, ownGarbageMs } from '../support/own-work';
import { threadTime, type ThreadTime } from '../support/thread-time';
import { timeline } from '../timeline/thread-timeline';
import type { Stretch, Timeline } from '../timeline/timeline';
import { recordSuspicion } from '../watch/record';
import type { Watch } from '../watch/watch';
import { watchesOf } from '../watch/watches';
import { evidenceOf, heldAtMost, type Mark } from './evidence';
import { findStalls, type Held } from './find-stalls';
import { holdLimitsOf } from './limits';
import { createOwnerLog } from './owners';
import { obstacle, profiler, type Sample } from './profiler';
import { createPromiseJobs, type PromiseJobs } from './promise-jobs';
import { total } from './weigh';

/** A profile grows until it is taken, and taking a long one would hold a server's loop. */
const PROFILE_LIFE_MS = { test: 20_000, monitor: 500 };

interface Surroundings {
  now: () => number;
  threadTime: () => ThreadTime;
  /** Starts a timer that repeats. Gives the function that stops it. */
  every: (ms: number, work: () => void) => () => void;
  profiler: Pick<typeof profiler, 'start' | 'release' | 'isDue' | 'takeSamples'>;
  /** Why there can be no profile, if there cannot. */
  obstacle: () => string | undefined;
  timeline: Timeline;
  requests: Pick<typeof requests, 'onBegin' | 'isAnyServed' | 'noteAppContext'>;
  promiseJobs: PromiseJobs;
  watchesOf: (scope: Scope | undefined) => readonly Watch[];
  /** Takes a hold that may be a stall. */
  record: (watch: Watch, held: Held) => void;
}

export function createHeartbeat(surroundings: Surroundings) {
  const { now, threadTime, every, profiler, obstacle } = surroundings;
  const { timeline, requests, promiseJobs, watchesOf, record } = surroundings;
  /** When the loop last turned, for each watch. */
  const marks = new Map<Watch, Mark>();
  /** Under `only: 'requests'` nothing can count before the first request, so the profiler waits for it. */
  const awaitingRequest = new Set<Watch>();
  const ownerLog = createOwnerLog();
  let timer: { everyMs: number; stop: () => void } | undefined;
  let stopFollowing: (() => void) | undefined;
  let sampleIntervalMs = 0;
  /** Those that have been taken from the profiler since the last beat. */
  let samples: Sample[] = [];
  /** Recording a hold may call the user's `onBlocking`. Whatever that does must not record the same hold again. */
  let isChecking = false;

  const markNow = (): Mark => ({ time: now(), ...threadTime() });

  function onStretch(stretch: Stretch): void {
    ownerLog.add(stretch);
    if (stretch.request && !stretch.isOwnWork) requests.noteAppContext(stretch.request);
  }

  function recordIfHeld(watch: Watch, from: Mark, to: Mark, lookMs: number): void {
    const owners = ownerLog.soFar();
    if (heldAtMost(from, to, owners, sampleIntervalMs) < lookMs || obstacle()) return;
    asOwnWork(() => {
      samples = samples.concat(profiler.takeSamples());
      const evidence = evidenceOf(from, to, samples, owners, sampleIntervalMs).filter(({ owner }) =>
        watchesOf(owner.scope).includes(watch),
      );
      if (total(evidence) < lookMs) return;
      record(watch, { evidence, garbageMs: ownGarbageMs(), ...promiseJobs.seenFor(watch) });
    });
  }

  /** Checks the time from a mark to another, or to now. */
  function check(watch: Watch, from: Mark, to?: Mark): void {
    const lookMs = holdLimitsOf(watch)?.lookMs ?? Infinity;
    if (isChecking || (to?.time ?? now()) - from.time < lookMs) return;
    isChecking = true;
    try {
      safely('looking for a stall', () => recordIfHeld(watch, from, to ?? markNow(), lookMs));
    } finally {
      isChecking = false;
    }
  }

  function beat(): void {
    const end = markNow();
    let lifeMs = PROFILE_LIFE_MS.test;
    for (const [watch, mark] of marks) {
      check(watch, mark, end);
      if (watch.isMonitor) lifeMs = PROFILE_LIFE_MS.monitor;
    }
    if (profiler.isDue(lifeMs)) asOwnWork(profiler.takeSamples);
    samples = [];
    ownerLog.forgetUntil(end.time);
    promiseJobs.forget();
    // The time that this beat took belongs to no hold. A new mark costs a system call, so a quick beat does without.
    const next = now() - end.time < 1 ? end : markNow();
    for (const watch of marks.keys()) marks.set(watch, next);
  }

  function start(watch: Watch): void {
    const { limitMs } = holdLimitsOf(watch)!;
    sampleIntervalMs = asOwnWork(() => profiler.start(limitMs));
    const everyMs = Math.min(Math.max(limitMs / 10, 1), 20);
    if (!timer || timer.everyMs > everyMs) {
      timer?.stop();
      timer = { everyMs, stop: every(everyMs, () => safely('looking for a stall', beat)) };
    }
    stopFollowing ??= timeline.follow({ onStretch });
    promiseJobs.follow(watch, limitMs);
    marks.set(watch, markNow());
  }

  requests.onBegin(({ isFromSocket, parent }: Request) => {
    // In production the loop would have turned before a request that is called directly, unless it is inside another.
    if (!isFromSocket && !parent && timer && !isChecking) beat();
    if (awaitingRequest.size === 0) return;
    for (const watch of awaitingRequest) start(watch);
    awaitingRequest.clear();
  });

  /** Starts the profiler ahead of the first test, so that it knows the code that imports and hooks warm up. */
  function prepareForStalls(settings: Settings): void {
    const limitMs = holdLimitsOf({ settings })?.limitMs;
    if (limitMs === undefined || settings.mode === 'off' || settings.only === 'requests' || obstacle())
      return;
    asOwnWork(() => profiler.start(limitMs));
    if (marks.size === 0) profiler.release();
  }

  /** Looks for stalls from now on, if the settings ask for it. Calling it again starts the count afresh. */
  function watchStalls(watch: Watch, notice: (text: string) => void): void {
    const { settings, isMonitor } = watch;
    if (!holdLimitsOf(watch)) return;
    const reason = obstacle();
    if (reason)
      return notice(`${settings.stallMs ? 'stallMs is off' : 'CPU work is not measured'}: ${reason}.`);
    if (settings.only === 'requests' && !isMonitor && !requests.isAnyServed()) awaitingRequest.add(watch);
    else start(watch);
  }

  /** Records what the running hold has come to so far. The next beat records the whole of it. */
  function lookAtHoldSoFar(watch: Watch): void {
    const mark = marks.get(watch);
    if (mark) check(watch, mark);
  }

  /** Checks the time since the loop last turned, and stops looking. */
  function unwatchStalls(watch: Watch): void {
    awaitingRequest.delete(watch);
    if (!marks.has(watch)) return;
    lookAtHoldSoFar(watch);
    marks.delete(watch);
    promiseJobs.unfollow(watch);
    if (marks.size > 0) return;
    timer?.stop();
    stopFollowing?.();
    timer = stopFollowing = undefined;
    ownerLog.clear();
    samples = [];
    profiler.release();
  }

  return { prepareForStalls, watchStalls, lookAtHoldSoFar, unwatchStalls };
}

export const { prepareForStalls, watchStalls, lookAtHoldSoFar, unwatchStalls } = createHeartbeat({
  now,
  threadTime,
  every(ms, work) {
    const timer = setInterval(work, ms).unref();
    return () => clearInterval(timer);
  },
  profiler,
  obstacle,
  timeline,
  requests,
  promiseJobs: createPromiseJobs(),
  watchesOf,
  record(watch, held) {
    // A busy-wait in this hold has to be recorded first, or its time would count as a stall too.
    endLongBurst();
    recordSuspicion(watch, () => findStalls(watch, held));
  },
});
