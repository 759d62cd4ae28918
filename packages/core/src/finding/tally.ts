import type { Finding, Group, RuleFields } from '../model/public-types';
import { hintOfCalls } from './hint';
import type { Site } from './site';
import type { HiddenBy } from './verdict';

/** The calls along one call path, on one route. */
export interface Entry {
  site: Site;
  group: Group;
  route?: string;
  /** Those of the requests around its own, for the first call. */
  outerRoutes?: string[];
  deniedBy?: RuleFields;
  baselined: boolean;
  count: number;
  durationMs: number;
  longestMs: number;
  /** As in a record. */
  measuredMs: number;
  limitMs?: number;
  /** The first few that differ. One that may not be shown is `undefined`. */
  targets: (string | undefined)[];
  /** That of the first call. */
  context?: unknown;
  /** As in a record. */
  requests?: number;
  firstRequests?: number;
}

/** The calls of one scope, in bounded memory. */
export interface Tally {
  readonly capacity: number;
  /** What makes two calls on a route one entry. */
  readonly key: 'pathKey' | 'siteKey';
  entries: Map<string, Entry & { index: number }>;
  /** The three numbers of each `Span`, in a row. */
  timeline: number[];
  /** Over all calls that no baseline hides, those that had no room included. */
  score: number;
  omitted: { count: number; durationMs: number };
  /** How many calls each option hid. */
  hidden: Record<HiddenBy, number>;
}

const MAX_SPANS = 200;
/** One more than is shown, to know that there are more. */
export const MAX_TARGETS = 4;

export function createTally(capacity: number, key: Tally['key'] = 'pathKey'): Tally {
  const [omitted, hidden] = [
    { count: 0, durationMs: 0 },
    { include: 0, only: 0, allow: 0 },
  ];
  return { capacity, key, entries: new Map(), timeline: [], score: 0, omitted, hidden };
}

/** Calls that the baseline tells apart stay apart. */
export function keyIn({ key }: Tally, { site, route, baselined }: Entry): string {
  const former = site.path.hold?.formerly;
  return [site[key], route, baselined, site.caller?.from, former?.file, former?.function].join('\0');
}

export function mergeEntry(into: Entry, calls: Entry): void {
  const { site, count, durationMs, longestMs, measuredMs, targets } = calls;
  // The longest has the statement, or the hot lines, that are worth showing.
  if (measuredMs > into.measuredMs && (site.finding.statement ?? site.path.hold)) into.site = site;
  into.measuredMs = Math.max(into.measuredMs, measuredMs);
  into.count += count;
  into.durationMs += durationMs;
  into.longestMs = Math.max(into.longestMs, longestMs);
  if (into.targets.length < MAX_TARGETS && targets.some((target) => !into.targets.includes(target)))
    into.targets = [...new Set([...into.targets, ...targets])].slice(0, MAX_TARGETS);
}

/** Gives the entry that the calls went into, if there was room. */
export function addToTally(tally: Tally, calls: Entry, startMs?: number): Entry | undefined {
  const { site, count, durationMs, baselined } = calls;
  const { entries, omitted } = tally;
  if (!baselined) tally.score += site.finding.weight * count;
  const key = keyIn(tally, calls);
  let entry = entries.get(key);
  if (entry) mergeEntry(entry, calls);
  // Known calls must not crowd out a new one.
  else if (entries.size < tally.capacity * (baselined ? 0.9 : 1))
    entries.set(key, (entry = { ...calls, index: entries.size }));
  else if (!baselined) {
    omitted.count += count;
    omitted.durationMs += durationMs;
  }
  if (entry && startMs !== undefined && tally.timeline.length < 3 * MAX_SPANS) {
    tally.timeline.push(startMs, durationMs, entry.index);
  }
  return entry;
}

/** One entry per site, the heaviest first, without those that the baseline hides. It has the site's first route. */
export function foldBySite(tally: Tally): Entry[] {
  const sites = new Map<string, Entry>();
  for (const entry of tally.entries.values()) {
    if (entry.baselined) continue;
    const first = sites.get(entry.site.siteKey);
    if (!first) sites.set(entry.site.siteKey, { ...entry });
    else {
      mergeEntry(first, entry);
      if (first.route === undefined) Object.assign(first, { group: entry.group, route: entry.route });
    }
  }
  const scoreOf = ({ site, count }: Entry) => site.finding.weight * count;
  return [...sites.values()].sort((a, b) => scoreOf(b) - scoreOf(a));
}

/** A copy that the user may keep or change, made of the realm's own objects so that strict matchers accept it. */
export function findingOf(
  { site, count, durationMs, longestMs, group, route, context }: Entry,
  realm: Pick<typeof globalThis, 'JSON'>,
) {
  const finding = realm.JSON.parse(
    JSON.stringify({ ...site.finding, hint: hintOfCalls(site, longestMs), count, durationMs, group, route }),
  ) as Finding;
  if (context !== undefined) finding.context = context;
  return finding;
}
