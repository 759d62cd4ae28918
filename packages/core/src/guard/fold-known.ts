// Only a report tells which test made a call that the baseline knows, and when. A run that writes none needs just the
// totals, and a legacy suite makes the same known calls in test after test.
import { mergeEntry, type Entry } from '../finding/tally';
import type { TestResult } from './test-result';

/** Equal for calls that neither a run's summary nor its search for stale entries tells apart. */
function keyOf({ site, route, group, limitMs }: Entry): string {
  const { siteKey, caller, isAwaited, finding } = site;
  const baselineSees = [caller?.from, caller?.fromFile, isAwaited, finding.statement, limitMs];
  return [siteKey, route, group, ...baselineSees].join('\0');
}

/** Counts each known call in the first of a file's tests that made it. The results have no timelines. */
export function foldKnownCalls(results: readonly TestResult[]): TestResult[] {
  const firsts = new Map<string, Entry>();

  function keep(entry: Entry): Entry | [] {
    if (!entry.baselined || entry.site.finding.kind !== 'call') return entry;
    const key = keyOf(entry);
    const first = firsts.get(key);
    if (!first) {
      const copy = { ...entry };
      firsts.set(key, copy);
      return copy;
    }
    mergeEntry(first, entry);
    if (entry.requests !== undefined) {
      first.requests = (first.requests ?? 0) + entry.requests;
      first.firstRequests = (first.firstRequests ?? 0) + (entry.firstRequests ?? 0);
    }
    return [];
  }

  return results.map((result) => ({ ...result, entries: result.entries.flatMap(keep), timeline: [] }));
}
