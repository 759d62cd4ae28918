// How much of a call's time was its own doing. Asking the system takes about as long as a quick query, so it is asked
// no more often than the wanted precision needs.
import type { ThreadTime } from '../support/thread-time';
import { withoutDiskWait } from './sqlite/disk-wait';

/** A finer one is not worth a reading: a thread that loses its core waits longer than this. */
export const FINEST_PRECISION_MS = 0.1;
const COARSEST_PRECISION_MS = 2;

/** For telling whether a call stayed under each of these limits. */
export const precisionFor = (limitsMs: readonly number[]): number =>
  Math.max(Math.min(COARSEST_PRECISION_MS, Math.min(...limitsMs) / 10), FINEST_PRECISION_MS);

export interface Timing {
  before: ThreadTime;
  precisionMs: number;
}

export interface CallTime {
  /** Without the wait for a core. */
  ms: number;
  /** For a query, also without a short wait for the disk. */
  measuredMs: number;
}

export function createCallTimer(now: () => number, threadTime: () => ThreadTime) {
  let latest: ThreadTime;
  let readAt = -Infinity;

  function read(): ThreadTime {
    const at = now();
    latest = threadTime();
    readAt = at;
    return latest;
  }

  return {
    /** Call just before the call. */
    start: (precisionMs: number): Timing => ({
      before: now() - readAt < precisionMs ? latest : read(),
      precisionMs,
    }),

    /** Call just after it, with the time that it took by the clock. */
    stop({ before, precisionMs }: Timing, wallMs: number, isQuery: boolean): CallTime {
      if (wallMs < precisionMs || before.queuedMs === undefined) return { ms: wallMs, measuredMs: wallMs };
      const after = read();
      // The wait may have come outside `wallMs`. What the thread ran for counts in any case.
      const ranMs = Math.min(after.cpuMs - before.cpuMs, wallMs);
      const ms = Math.max(wallMs - (after.queuedMs! - before.queuedMs), ranMs);
      return { ms, measuredMs: isQuery && ms > 1 ? withoutDiskWait(ms, before, after) : ms };
    },
  };
}
