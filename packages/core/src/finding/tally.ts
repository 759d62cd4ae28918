import type { Finding } from '../model/public-types';
import type { Site } from './site';

/** The calls along one call path. */
export interface Entry {
  site: Site;
  count: number;
  durationMs: number;
  /** These two are those of the first call. */
  target?: string;
  context?: unknown;
}

/** The calls of one scope, in bounded memory. */
export interface Tally {
  readonly capacity: number;
  /** What makes two calls one entry. */
  readonly key: 'pathKey' | 'siteKey';
  entries: Map<string, Entry & { index: number }>;
  /** The three numbers of each `Span`, in a row. */
  timeline: number[];
  /** Over all calls that no baseline hides, those that had no room included. */
  score: number;
  omitted: { count: number; durationMs: number };
  /** How many calls allow rules hid. */
  allowed: number;
}

const MAX_SPANS = 200;

export function createTally(capacity: number, key: Tally['key'] = 'pathKey'): Tally {
  const omitted = { count: 0, durationMs: 0 };
  return { capacity, key, entries: new Map(), timeline: [], score: 0, omitted, allowed: 0 };
}

export function addToTally(tally: Tally, calls: Entry, startMs?: number): void {
  const { site, count, durationMs, target, context } = calls;
  const { entries } = tally;
  if (!site.baselined) tally.score += site.finding.weight * count;
  let entry = entries.get(site[tally.key]);
  // Known calls must not crowd out a new one.
  if (!entry && entries.size < tally.capacity * (site.baselined ? 0.9 : 1)) {
    entry = { site, count: 0, durationMs: 0, target, context, index: entries.size };
    entries.set(site[tally.key], entry);
  }
  const total = entry ?? (site.baselined ? undefined : tally.omitted);
  if (!total) return;
  total.count += count;
  total.durationMs += durationMs;
  if (entry && startMs !== undefined && tally.timeline.length < 3 * MAX_SPANS) {
    tally.timeline.push(startMs, durationMs, entry.index);
  }
}

/** One entry per site, the heaviest first, without those that the baseline hides. */
export function foldBySite(tally: Tally): Entry[] {
  const sites = new Map<string, Entry>();
  for (const entry of tally.entries.values()) {
    if (entry.site.baselined) continue;
    const first = sites.get(entry.site.siteKey);
    if (first) {
      first.count += entry.count;
      first.durationMs += entry.durationMs;
    } else sites.set(entry.site.siteKey, { ...entry });
  }
  const scoreOf = ({ site, count }: Entry) => site.finding.weight * count;
  return [...sites.values()].sort((a, b) => scoreOf(b) - scoreOf(a));
}

/** A copy that the user may keep or change, made of the realm's own objects so that strict matchers accept it. */
export function findingOf(
  { site, count, durationMs, context }: Entry,
  realm: Pick<typeof globalThis, 'JSON'>,
) {
  const finding = realm.JSON.parse(JSON.stringify({ ...site.finding, count, durationMs })) as Finding;
  if (context !== undefined) finding.context = context;
  return finding;
}
