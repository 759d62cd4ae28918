// A heartbeat notices that the loop was held, and keeps the profile's samples of that time for later.
import { STALL } from '../catalogue/catalogue';
import { requests, type Request } from '../requests/request';
import type { Settings } from '../rules/settings';
import { scopes } from '../scope/scope';
import { callPathAbove } from '../stack/call-path';
import { clearInterval, now, setInterval } from '../support/builtins';
import { safely } from '../support/notices';
import { asOwnWork, isOwnWork, ownGarbageMs } from '../support/own-work';
import { threadTime } from '../support/thread-time';
import { timeline } from '../timeline/thread-timeline';
import type { Stretch } from '../timeline/timeline';
import { recordSuspicion } from '../watch/record';
import type { Watch } from '../watch/watch';
import { watchesOf } from '../watch/watches';
import { evidenceOf, heldAtMost, type Mark } from './evidence';
import { findStalls } from './find-stalls';
import { createJobStacks } from './job-stacks';
import { holdLimitsOf } from './limits';
import { createOwnerLog } from './owners';
import { obstacle, profiler, type Sample } from './profiler';
import { isTestsJob, tellsCallsApart } from './separate-holds';
import { createTestTurns } from './test-turns';

/** A profile grows until it is taken, and taking a long one would hold a server's loop. */
const PROFILE_LIFE_MS = { test: 20_000, monitor: 500 };
/** A hold is under way after this part of the limit, which is a little more than the time between two beats. */
const UNDER_WAY = 8;

/** When the loop last turned, for each watch. */
const marks = new Map<Watch, Mark>();
/** Under `only: 'requests'` nothing can count before the first request, so the profiler waits for it. */
const awaitingRequest = new Set<Watch>();
let heartbeat: { timer: NodeJS.Timeout; everyMs: number } | undefined;
let stopFollowing: (() => void) | undefined;
let intervalMs = 0;
/** Those that have been taken from the profiler since the last heartbeat. */
let samples: Sample[] = [];

const ownerLog = createOwnerLog();

function onStretch(stretch: Stretch): void {
  ownerLog.add(stretch);
  if (stretch.request && !stretch.isOwnWork) requests.noteAppContext(stretch.request);
}

const markNow = (): Mark => ({ time: now(), ...threadTime() });

const jobStacks = createJobStacks<Watch>();

function lookAtJob() {
  const [watch] = watchesOf(scopes.current());
  if (!watch || !marks.has(watch)) return undefined;
  const time = now();
  const isDue = jobStacks.isDue(time, (holdLimitsOf(watch)?.limitMs ?? Infinity) / UNDER_WAY);
  // In a request nothing needs telling apart: the request is the hold.
  const mayBeTests = tellsCallsApart(watch) && !requests.current();
  const path = isDue || mayBeTests ? callPathAbove(STALL, lookAtJob) : undefined;
  if (!path) return undefined;
  if (isDue) jobStacks.add(watch, { time, frames: path.frames });
  return mayBeTests
    ? { owner: watch, frames: path.frames, isTests: isTestsJob(path, watch.settings) }
    : undefined;
}

const testTurns = createTestTurns({
  createHook: (hooks) => process.getBuiltinModule('node:v8').promiseHooks.createHook(hooks) as () => void,
  clock: now,
  look: () => (isOwnWork ? undefined : safely('looking at a promise job', () => asOwnWork(lookAtJob))),
});

function check(watch: Watch, from: Mark, to: Mark): void {
  const limitMs = holdLimitsOf(watch)?.lookMs ?? Infinity;
  if (to.time - from.time < limitMs) return;
  const owners = ownerLog.soFar();
  if (heldAtMost(from, to, owners, intervalMs) < limitMs || obstacle()) return;
  asOwnWork(() => {
    samples = samples.concat(profiler.takeSamples());
    const evidence = evidenceOf(from, to, samples, owners, intervalMs).filter(({ owner }) =>
      watchesOf(owner.scope).includes(watch),
    );
    if (evidence.reduce((sum, { ms }) => sum + ms, 0) < limitMs) return;
    const held = {
      evidence,
      garbageMs: ownGarbageMs(),
      turns: testTurns.of(watch),
      jobs: jobStacks.of(watch),
    };
    recordSuspicion(watch, () => findStalls(watch, held));
  });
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
  testTurns.forget();
  jobStacks.forget();
  const next = now() - end.time < 1 ? end : markNow();
  for (const watch of marks.keys()) marks.set(watch, next);
}

function start(watch: Watch): void {
  const { limitMs } = holdLimitsOf(watch)!;
  intervalMs = asOwnWork(() => profiler.start(limitMs));
  const everyMs = Math.min(Math.max(limitMs / 10, 1), 20);
  if (!heartbeat || heartbeat.everyMs > everyMs) {
    clearInterval(heartbeat?.timer);
    heartbeat = { timer: setInterval(() => safely('looking for a stall', beat), everyMs).unref(), everyMs };
  }
  stopFollowing ??= timeline.follow({ onStretch });
  // A server's promises stay fast.
  if (!watch.isMonitor) asOwnWork(() => testTurns.follow(limitMs / UNDER_WAY));
  marks.set(watch, markNow());
}

function noteRequest({ isFromSocket, parent }: Request): void {
  // In production the loop would have turned before it. One inside another is a part of that one's hold.
  if (!isFromSocket && !parent && heartbeat) beat();
  if (awaitingRequest.size === 0) return;
  for (const watch of awaitingRequest) start(watch);
  awaitingRequest.clear();
}
requests.onBegin(noteRequest);

/** Starts the profiler ahead of the first test, so that it knows the code that imports and hooks warm up. */
export function prepareForStalls(settings: Settings): void {
  const limitMs = holdLimitsOf({ settings })?.limitMs;
  if (limitMs === undefined || settings.mode === 'off' || settings.only === 'requests' || obstacle()) return;
  asOwnWork(() => profiler.start(limitMs));
  if (marks.size === 0) profiler.release();
}

/** Looks for stalls from now on, if the settings ask for it. Calling it again starts the count afresh. */
export function watchStalls(watch: Watch, notice: (text: string) => void): void {
  const { settings, isMonitor } = watch;
  if (!holdLimitsOf(watch)) return;
  const reason = obstacle();
  if (reason)
    return notice(`${settings.stallMs ? 'stallMs is off' : 'CPU work is not measured'}: ${reason}.`);
  if (settings.only === 'requests' && !isMonitor && !requests.isAnyServed()) awaitingRequest.add(watch);
  else start(watch);
}

/** Records what the running hold has come to so far. The next heartbeat records the whole of it. */
export function lookAtHoldSoFar(watch: Watch): void {
  const mark = marks.get(watch);
  if (mark) check(watch, mark, markNow());
}

/** Checks the time since the loop last turned, and stops looking. */
export function unwatchStalls(watch: Watch): void {
  awaitingRequest.delete(watch);
  const mark = marks.get(watch);
  if (!mark) return;
  if (now() - mark.time >= holdLimitsOf(watch)!.lookMs) check(watch, mark, markNow());
  marks.delete(watch);
  if (marks.size > 0) return;
  clearInterval(heartbeat?.timer);
  stopFollowing?.();
  ownerLog.clear();
  testTurns.stop();
  jobStacks.forget();
  heartbeat = stopFollowing = undefined;
  samples = [];
  profiler.release();
}
