// Samples as call paths with a time each.
import type { Request } from '../requests/request';
import { groupBy } from '../support/lists';
import type { Evidence } from './evidence';
import type { HotPath } from './hot-path';

/** V8's own work, mostly collecting garbage, counts up to so many times the work that it interrupted. */
const MAX_INDIRECT = 3;

export type Weighed = Pick<Evidence, 'time' | 'ms'> & { path: HotPath; request: Request | undefined };

export const total = (samples: readonly { ms: number }[]): number =>
  samples.reduce((sum, { ms }) => sum + ms, 0);

/** Groups samples by a key. The group with the most time comes first. */
export function longestFirstBy<Key>(
  samples: readonly Weighed[],
  keyOf: (sample: Weighed) => Key,
): Weighed[][] {
  return [...groupBy(samples, keyOf).values()].sort((a, b) => total(b) - total(a));
}

/**
 * The samples that `pathOf` takes. One with no stack goes with its neighbours if it takes both, less the time that
 * may have gone into loopguard's own garbage.
 */
export function weigh(
  evidence: Evidence[],
  pathOf: (each: Evidence) => HotPath | undefined,
  garbageMs: number,
): Weighed[] {
  const weighed: Weighed[] = [];
  const indirect = new Map<Weighed, number>();
  let betweenMs: number | undefined;
  for (const each of evidence) {
    const { node, time, ms, owner } = each;
    if (!node.callFrame.url && !node.parent?.parent) {
      if (betweenMs !== undefined) betweenMs += ms;
      continue;
    }
    const path = pathOf(each);
    if (path) weighed.push({ path, time, ms, request: owner.request });
    if (path && betweenMs) indirect.set(weighed.at(-1)!, betweenMs);
    betweenMs = path && 0;
  }
  const indirectMs = [...indirect.values()].reduce((sum, ms) => sum + ms, 0);
  const share = Math.min(Math.max(indirectMs - garbageMs, 0), MAX_INDIRECT * total(weighed)) / indirectMs;
  for (const [sample, ms] of indirect) sample.ms += ms * share;
  return weighed;
}
