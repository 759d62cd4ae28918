// Counting clock reads finds the code that reads very often. Its source then says whether it only waits.
import { BUSY_WAIT } from '../catalogue/catalogue';
import { requests, type Request } from '../requests/request';
import type { Scope } from '../scope/ownership';
import { scopes } from '../scope/scope';
import { callPathOf, type CallPath } from '../stack/call-path';
import { captureStack, type CallSite } from '../stack/capture';
import { now, queueMicrotask } from '../support/builtins';
import { notices, safely } from '../support/notices';
import { isOwnWork, withRealFs } from '../support/own-work';
import { cpuTime } from '../support/thread-time';
import { oneCall } from '../watch/call-log';
import { isInCallback } from '../watch/callbacks';
import { recordSuspicion } from '../watch/record';
import { openWatches, watchesOf, watchOf } from '../watch/watches';
import { THRESHOLD_MS, waitsAmong } from './waits';

const SAMPLE_EVERY_MS = 0.5;
/** Most bursts are over by then, and so cost no stack. */
const FIRST_SAMPLE_MS = 2;
/** A loop that only waits makes this many checks in no time. Most other work never does, and is spared the rest. */
const FIRST_CHECKS = 8;
/** A longer pause between two checks is other work, unless the thread was not running. */
const LONGEST_GAP_MS = 2;

/** Clock reads with no turn of the loop, and no change of scope, between them. */
interface Burst {
  scope: Scope | undefined;
  request: Request | undefined;
  stopListening: () => void;
  checks: number;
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

let burst: Burst | undefined;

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

/** Records the burst if it was long enough for a wait. Gives an error if `mode: 'throw'` is to stop one. */
function endBurst(): Error | undefined {
  if (!burst) return undefined;
  const { scope, request, startedAt, checkedAt, sampledMs, paths, stopListening } = burst;
  burst = undefined;
  stopListening();
  if (sampledMs < THRESHOLD_MS) return undefined;
  const errors = watchesOf(scope).map((watch) =>
    recordSuspicion(watch, () => {
      const waits = waitsAmong(paths);
      if (waits.length > 0) watch.log.waits = [...watch.log.waits.slice(-99), [startedAt, checkedAt]];
      return waits.map(({ path, ms }) => oneCall(path, request, startedAt, ms));
    }),
  );
  return errors.find(Boolean);
}

const endBurstSafely = () => void safely('looking for a busy-wait', endBurst);

/** For a process that may be killed before the burst's own end. */
export function endLongBurst(): void {
  if (burst && burst.sampledMs >= THRESHOLD_MS) endBurstSafely();
}

function beginBurst(time: number): void {
  const times = { startedAt: time, checkedAt: time, sampledAt: time, unconfirmedMs: 0, unsampledMs: 0 };
  const whose = {
    scope: scopes.current(),
    request: requests.current(),
    stopListening: scopes.onChange(endBurstSafely),
  };
  burst = { checks: 0, sampledMs: 0, samples: [], paths: new Map(), ...whose, ...times };
  queueMicrotask(endBurstSafely);
}

function mustStop({ scope, sampledMs, paths }: Burst): boolean {
  if (watchOf(scope)?.settings.mode !== 'throw' || sampledMs < THRESHOLD_MS) return false;
  return withRealFs(() => waitsAmong(paths)).length > 0;
}

/** Gives an error if `mode: 'throw'` is to stop the burst. */
function checkBurst(): Error | void {
  const time = now();
  if (!burst) return beginBurst(time);
  const gap = time - burst.checkedAt;
  burst.checkedAt = time;
  burst.unsampledMs += burst.unconfirmedMs;
  burst.unconfirmedMs = 0;
  if (gap <= LONGEST_GAP_MS) burst.unsampledMs += gap;
  if (++burst.checks < FIRST_CHECKS) return;
  // A loop that is still spinning after a pause had that long to wait. A shorter one ends before the next check.
  if (gap > LONGEST_GAP_MS && cpuTime() - (burst.cpuAtSample ?? -Infinity) < Math.max(gap / 2, 4.5))
    burst.unconfirmedMs = gap;
  burst.cpuAtSample ??= cpuTime();
  const age = time - burst.startedAt;
  // Honest work that goes on for long is sampled less and less.
  const interval = Math.min(Math.max(SAMPLE_EVERY_MS, age / 40), 4);
  if (age < FIRST_SAMPLE_MS || time - burst.sampledAt < interval) return;

  burst.sampledAt = time;
  const sites = captureStack(onManyClockReads);
  if (!sites || burst.paths.size >= 1000) return;
  addSample(burst, sites);
  if (burst.request) requests.noteAppContext(burst.request);
  const error = mustStop(burst) ? endBurst() : undefined;
  if (error || !burst) return error;
  // The first sample takes milliseconds, during which the wait goes on.
  burst.checkedAt = now();
  burst.unconfirmedMs += burst.checkedAt - time;
  burst.cpuAtSample = cpuTime();
}

export function onManyClockReads(): void {
  if (openWatches === 0 || isOwnWork || isInCallback()) return;
  let verdict: Error | void = undefined;
  try {
    verdict = checkBurst();
  } catch (error) {
    notices.swallow('looking for a busy-wait', error);
  }
  if (verdict) throw verdict;
}
