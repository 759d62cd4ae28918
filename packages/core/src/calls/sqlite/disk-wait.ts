// A commit waits for the disk: 3 ms as a rule, and 80 ms when the machine is busy with other things. That says nothing
// of the query, so `underMs` leaves it out. A wait for a lock does count.
import type { ThreadTime } from '../../support/thread-time';

/** A commit wakes the thread 10 to 20 times. A wait for a lock wakes it again and again, as do many commits in a row. */
const MOST_WAKE_UPS = 40;
const LONGEST_MS = 1000;

/** Of the `ms` for which a query held the loop between two readings, the part that is its own doing. Only Linux tells. */
export function withoutDiskWait(ms: number, before: ThreadTime, after: ThreadTime): number {
  const wakeUps = after.turns === undefined ? Infinity : after.turns - before.turns!;
  return wakeUps <= MOST_WAKE_UPS && ms < LONGEST_MS ? Math.min(after.cpuMs - before.cpuMs, ms) : ms;
}
