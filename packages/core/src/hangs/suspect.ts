// One stretch in which a thread's pulse stands still, and whether it is a hang.
import { beatMsOf, type Pulse, type Answer } from './pulse';

/** What it takes to follow a thread. */
export interface Probe {
  /** Interrupts it. Gives the id that its answer will carry. */
  look(withPlaces: boolean): number;
  isStopped(): boolean;
  /** The first look comes only at the limit, since it leaves a trace. */
  lookLeavesTrace: boolean;
}

/** Counts `ms` more in which the thread could have run. Gives a verdict once, when that makes a hang. */
export type Follow = (pulse: Pulse, ms: number) => { seen?: Answer } | undefined;

/** A native call tells nothing of itself and may be part of a module's loading, so it gets at least this much longer. */
const MIN_GRACE_MS = 5000;
/** A chain of promises answers at once, and adds its line when it makes the next link. */
const LATE_PLACES_MS = 2000;

export function suspect({ header: { limitMs, action } }: Pulse, probe: Probe): Follow {
  const stepMs = limitMs / 4;
  // The stretch may have begun up to a beat after the last one.
  const atLimitMs = limitMs + beatMsOf(limitMs);
  // Loading may have gone on for up to a step after it was last seen.
  const dueMs = action === 'end' ? atLimitMs + stepMs : atLimitMs;
  const graceMs = action === 'end' ? Math.max(limitMs, MIN_GRACE_MS) : stepMs;
  let heldMs = 0;
  let nextLookMs = probe.lookLeavesTrace ? atLimitMs : stepMs;
  let asked: { id: number; atMs: number; isLast: boolean } | undefined;
  let wasHeld = false;
  let isJudged = false;

  function startOver(): undefined {
    heldMs = 0;
    wasHeld = false;
    nextLookMs = stepMs;
    if (asked) asked = { ...asked, atMs: dueMs, isLast: false };
  }

  function judge(seen?: Answer) {
    isJudged = true;
    return { seen };
  }

  return ({ answer, activities }, ms) => {
    if (isJudged) return undefined;
    heldMs += ms;
    if (asked && answer?.order === asked.id) {
      const { isLast, atMs } = asked;
      if (isLast && answer.places?.length === 0 && heldMs < atMs + LATE_PLACES_MS) return undefined;
      asked = undefined;
      if (answer.kind === 'excused') return startOver();
      if (isLast) return judge(answer);
      wasHeld = true;
      nextLookMs = Math.min(heldMs + stepMs, dueMs);
    }
    if (heldMs < nextLookMs) return undefined;
    if (probe.isStopped()) return startOver();
    if (!asked) {
      // One look is no proof: the thread may just have woken, or just have finished loading.
      const isLast = heldMs >= dueMs && (wasHeld || action !== 'end');
      asked = { id: probe.look(isLast), atMs: heldMs, isLast };
      return undefined;
    }
    const isOverdue = heldMs >= Math.max(asked.atMs, atLimitMs) + graceMs;
    return isOverdue && activities.length > 0 ? judge() : undefined;
  };
}
