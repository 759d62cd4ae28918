// Finds code that reads the clock very often, and samples its stack. The source then says whether it only waits.
import type { Request } from '../requests/request';
import type { Scope } from '../scope/ownership';
import type { CallPath } from '../stack/call-path';
import type { CallSite } from '../stack/capture';
import { safely } from '../support/notices';
import { THRESHOLD_MS } from './waits';

/** Most bursts are over by then, and so cost no stack. */
const FIRST_SAMPLE_MS = 2;
/** A loop that only waits makes this many checks in no time. Most other work never does, and is spared the rest. */
const FIRST_CHECKS = 8;
/** A longer pause between two checks is other work, unless the thread was not running. */
const LONGEST_GAP_MS = 2;
const MAX_RAW_SAMPLES = 100;
const MAX_PATHS = 1000;

/** Honest work that goes on for long is sampled less and less. */
const sampleIntervalAt = (ageMs: number) => Math.min(Math.max(0.5, ageMs / 40), 4);

/** Clock reads with no turn of the loop, and no change of scope or request, between them. */
export interface Burst {
  scope: Scope | undefined;
  request: Request | undefined;
  startedAt: number;
  checkedAt: number;
  /** The time that was sampled at each call path. */
  paths: Map<CallPath, number>;
}

interface OpenBurst extends Burst {
  stopListening: () => void;
  checks: number;
  sampledAt: number;
  cpuAtSample?: number;
  /** A pause that counts only if another check follows, which shows that the loop was still spinning after it. */
  unconfirmedMs: number;
  /** Time that counts, and goes to the call path of the next sample. */
  unsampledMs: number;
  sampledMs: number;
  /** Samples stay raw until there are enough for a wait, which few bursts reach. */
  samples: [sites: CallSite[], ms: number][];
}

interface Surroundings {
  now: () => number;
  cpuTime: () => number;
  currentScope: () => Scope | undefined;
  currentRequest: () => Request | undefined;
  /** Calls `end` when the running callback is over, or its scope changes. Gives the function that stops listening. */
  onInterruption: (end: () => void) => () => void;
  takeStack: (burst: Burst) => CallSite[] | undefined;
  pathOf: (sites: CallSite[]) => CallPath;
  /** Whether `mode: 'throw'` is to stop a burst that is still going on. */
  mustStop: (burst: Burst) => boolean;
  /** Takes a burst that was long enough for a wait. Gives an error if `mode: 'throw'` is to stop it. */
  record: (burst: Burst) => Error | undefined;
}

const isLong = ({ sampledMs }: OpenBurst) => sampledMs >= THRESHOLD_MS;

export function createBursts(surroundings: Surroundings) {
  const { now, cpuTime, currentScope, currentRequest, onInterruption } = surroundings;
  const { takeStack, pathOf, mustStop, record } = surroundings;
  let open: OpenBurst | undefined;

  function end(): Error | undefined {
    const burst = open;
    if (!burst) return undefined;
    open = undefined;
    burst.stopListening();
    return isLong(burst) ? record(burst) : undefined;
  }

  const endSafely = () => void safely('looking for a busy-wait', end);

  function begin(request: Request | undefined): void {
    const time = now();
    open = {
      scope: currentScope(),
      request,
      startedAt: time,
      checkedAt: time,
      paths: new Map(),
      stopListening: onInterruption(endSafely),
      checks: 0,
      sampledAt: time,
      unconfirmedMs: 0,
      unsampledMs: 0,
      sampledMs: 0,
      samples: [],
    };
  }

  /** Counts the time since the last check. Gives whether a sample is due. */
  function countTime(burst: OpenBurst, time: number): boolean {
    const gap = time - burst.checkedAt;
    burst.checkedAt = time;
    burst.unsampledMs += burst.unconfirmedMs;
    burst.unconfirmedMs = 0;
    if (gap <= LONGEST_GAP_MS) burst.unsampledMs += gap;
    if (++burst.checks < FIRST_CHECKS) return false;
    // A long pause that took little CPU time was spent waiting for a core, and the loop's wait went on meanwhile.
    if (gap > LONGEST_GAP_MS && cpuTime() - (burst.cpuAtSample ?? -Infinity) < Math.max(gap / 2, 4.5))
      burst.unconfirmedMs = gap;
    burst.cpuAtSample ??= cpuTime();
    const ageMs = time - burst.startedAt;
    return ageMs >= FIRST_SAMPLE_MS && time - burst.sampledAt >= sampleIntervalAt(ageMs);
  }

  function addSample(burst: OpenBurst, sites: CallSite[]): void {
    const { samples, paths } = burst;
    samples.push([sites, burst.unsampledMs]);
    burst.sampledMs += burst.unsampledMs;
    burst.unsampledMs = 0;
    if (!isLong(burst) && samples.length < MAX_RAW_SAMPLES) return;
    for (const [stack, ms] of samples.splice(0)) {
      const path = pathOf(stack);
      paths.set(path, (paths.get(path) ?? 0) + ms);
    }
  }

  return {
    /** Call after every so many clock reads. Gives an error if `mode: 'throw'` is to stop the code that reads. */
    check(): Error | void {
      const request = currentRequest();
      // Nothing interrupts a burst as a block begins, so the scope is compared too.
      if (open && (open.request !== request || open.scope !== currentScope())) endSafely();
      const burst = open;
      if (!burst) return begin(request);
      const time = now();
      if (!countTime(burst, time)) return;

      burst.sampledAt = time;
      const sites = burst.paths.size < MAX_PATHS ? takeStack(burst) : undefined;
      if (!sites) return;
      addSample(burst, sites);
      if (isLong(burst) && mustStop(burst)) return end();
      // The first sample takes milliseconds, during which the wait goes on.
      burst.checkedAt = now();
      burst.unconfirmedMs += burst.checkedAt - time;
      burst.cpuAtSample = cpuTime();
    },

    /** Records the burst now, without waiting for its callback to end, if it is long enough for a wait. */
    endIfLong(this: void): void {
      if (open && isLong(open)) endSafely();
    },
  };
}
