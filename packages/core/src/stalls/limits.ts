// From how long a hold is of interest.
import { MARGIN, NEAR_LIMIT } from '../options/baseline-entries';
import type { Watch } from '../watch/watch';

/** From this long, `scan` advises of what nothing asked to fail. */
export const ADVISORY_MS = 50;

export interface HoldLimits {
  /** From here a hold is a stall. */
  limitMs: number;
  /** From here it is recorded, for the summary or the baseline. */
  noteMs: number;
  /** From here its samples are read. A prune must see the hold of an entry on a faster machine too. */
  lookMs: number;
}

/** Gives nothing when no hold is of interest. */
export function holdLimitsOf({
  settings,
  isMonitor,
}: Pick<Watch, 'settings' | 'isMonitor'>): HoldLimits | undefined {
  const { stallMs, advising, explicit, collecting, updatesBaseline, baseline } = settings;
  const only = (ms: number) => ({ limitMs: ms, noteMs: ms, lookMs: ms });
  if (stallMs === undefined) return advising ? only(ADVISORY_MS) : undefined;
  // A block and a monitor have no summary, so they need not note holds that only came near the limit.
  if (explicit || (isMonitor && !collecting)) return only(stallMs);
  const noteMs = updatesBaseline ? stallMs / MARGIN : stallMs * NEAR_LIMIT;
  const lookMs = updatesBaseline && baseline.hasStalls ? noteMs / MARGIN : noteMs;
  return { limitMs: stallMs, noteMs, lookMs };
}
