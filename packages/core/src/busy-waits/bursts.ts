// Counting clock reads finds the code that reads very often. Its source then says whether it only waits.
import { BUSY_WAIT } from '../catalogue/catalogue';
import { currentScope, guard, scopeListeners, type Scope } from '../scope/scope';
import { findWaitLoop } from './wait-loop';
import { callPathOf, type CallPath } from '../stack/call-path';
import { captureStack, type CallSite } from '../stack/capture';
import { isExemptCall, isWatchedCall } from '../stack/exempt';
import { now, queueMicrotask } from '../support/builtins';
import { cpuTime } from '../support/cpu-time';
import { own, privately } from '../support/privately';
import { callTime } from '../detect/call-time';
import { errorAtCall, record, shouldThrow, sight, watchesOf } from '../watch/record-call';

const READS_PER_CHECK = 64;
const SAMPLE_EVERY_MS = 0.5;
/** Most bursts are over by then, and so cost no stack. */
const FIRST_SAMPLE_MS = 2;
/** A wait of 20 ms by `Date.now()` can last 19, and its first reads go unseen. */
const THRESHOLD_MS = 17.5;
/** A longer pause between two checks is other work, unless the thread was not running. */
const LONGEST_GAP_MS = 2;

/** Clock reads with no turn of the loop, and no change of scope, between them. */
interface Burst {
  scope: Scope | undefined;
  startedAt: number;
  checkedAt: number;
  sampledAt: number;
  cpuAtSample?: number;
  /** Time that the next check confirms, and time that the next sample takes to its call path. */
  unconfirmedMs: number;
  unsampledMs: number;
  sampledMs: number;
  /** Samples stay raw until there are enough for a wait, which few bursts reach. */
  samples: [sites: CallSite[], ms: number][];
  paths: Map<CallPath, number>;
}

export const clockReads = { left: READS_PER_CHECK };
let burst: Burst | undefined;
const loops = new WeakMap<CallPath, ReturnType<typeof findWaitLoop>>();

function waitLoopOf(path: CallPath) {
  if (!loops.has(path)) {
    // A marked function that spins is a finding already.
    const exempt = isExemptCall(path.frames) || path.frames.some(isWatchedCall);
    // jsdom's performance.now() is a way to Node's.
    const frames = path.frames.filter(({ script }) => script.package?.name !== 'jsdom');
    loops.set(path, exempt ? undefined : privately(() => findWaitLoop(frames)));
  }
  return loops.get(path);
}

function addSample(current: Burst, sites: CallSite[]): void {
  const { samples, paths } = current;
  samples.push([sites, current.unsampledMs]);
  current.sampledMs += current.unsampledMs;
  current.unsampledMs = 0;
  if (current.sampledMs < THRESHOLD_MS && samples.length < 100) return;
  for (const [stack, ms] of samples.splice(0)) {
    const path = callPathOf(BUSY_WAIT, stack);
    paths.set(path, (paths.get(path) ?? 0) + ms);
  }
}

/** The loops that waited long enough, each with a call path that starts at the loop. */
function waitsOf({ paths, sampledMs }: Burst): { path: CallPath; ms: number }[] {
  if (sampledMs < THRESHOLD_MS) return [];

  const waits = new Map<string, { path: CallPath; ms: number }>();
  for (const [path, ms] of paths) {
    const frames = waitLoopOf(path);
    if (!frames) continue;
    const key = frames.map(({ url, line, column }) => `${url}:${line}:${column}`).join();
    const wait = waits.get(key) ?? { path: { rule: BUSY_WAIT, frames }, ms: 0 };
    wait.ms += ms;
    waits.set(key, wait);
  }
  return [...waits.values()].filter(({ ms }) => ms >= THRESHOLD_MS);
}

/** Records the waits of the burst. Gives an error if `mode: 'throw'` is to stop one that still goes on. */
function endBurst(): Error | undefined {
  const ended = burst;
  burst = undefined;
  scopeListeners.delete(endBurst);
  if (!ended) return undefined;
  let error: Error | undefined;
  for (const { path, ms } of waitsOf(ended)) {
    callTime.excuse?.(ended.startedAt, ended.checkedAt);
    for (const watch of watchesOf(ended.scope)) {
      const sighting = sight(watch, path);
      if (!sighting) continue;
      if (shouldThrow(sighting)) error ??= errorAtCall(sighting, ms);
      record(sighting, ended.startedAt, ms);
    }
  }
  return error;
}

function beginBurst(time: number): void {
  const times = { startedAt: time, checkedAt: time, sampledAt: time, unconfirmedMs: 0, unsampledMs: 0 };
  burst = { scope: currentScope(), sampledMs: 0, samples: [], paths: new Map(), ...times };
  scopeListeners.add(endBurst);
  queueMicrotask(endBurst);
}

function mustStop(current: Burst): boolean {
  const watch = current.scope?.watch;
  return watch?.settings.mode === 'throw' && waitsOf(current).length > 0;
}

export function onManyClockReads(): void {
  clockReads.left = READS_PER_CHECK;
  if (guard.watches === 0 || own.busy) return;
  const time = now();
  if (!burst) return beginBurst(time);
  const gap = time - burst.checkedAt;
  burst.checkedAt = time;
  burst.unsampledMs += burst.unconfirmedMs;
  burst.unconfirmedMs = 0;
  if (gap <= LONGEST_GAP_MS) burst.unsampledMs += gap;
  // A loop that is still spinning after a pause had that long to wait. A shorter one ends before the next check.
  else if (cpuTime() - (burst.cpuAtSample ?? -Infinity) < Math.max(gap / 2, 4.5)) burst.unconfirmedMs = gap;
  burst.cpuAtSample ??= cpuTime();
  const age = time - burst.startedAt;
  // Honest work that goes on for long is sampled less and less.
  const interval = Math.min(Math.max(SAMPLE_EVERY_MS, age / 40), 4);
  if (age < FIRST_SAMPLE_MS || time - burst.sampledAt < interval) return;

  burst.sampledAt = time;
  const sites = captureStack(onManyClockReads);
  if (!sites || burst.paths.size >= 1000) return;
  addSample(burst, sites);
  const error = mustStop(burst) ? endBurst() : undefined;
  if (error) throw error;
  if (!burst) return;
  // The first sample takes milliseconds, during which the wait goes on.
  burst.checkedAt = now();
  burst.unconfirmedMs += burst.checkedAt - time;
  burst.cpuAtSample = cpuTime();
}
