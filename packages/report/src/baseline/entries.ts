import { allowsTimeOf, baselineKey, foundOf, groupBy, indexEntries, underMsFor } from '@loopguard/core';
import type { BaselineEntry, Found, TestRecord } from '@loopguard/core';
import { nearLimit } from '../model/coverage';
import { compareText } from '../model/paths';
import { max } from '../model/totals';

export function entryOf(found: BaselineEntry): BaselineEntry {
  const { file, function: name, api, package: through, call, from, fromFile, underMs } = found;
  return { file, function: name, api, package: through, call, from, fromFile, underMs };
}

/** What the baseline is to know of these tests, each thing once, with the longest time that it took anywhere. */
export function foundIn(tests: readonly TestRecord[]): Found[] {
  const all = tests.flatMap((test) => [...test.findings, ...nearLimit(test)]).map(foundOf);
  const byKey = [...groupBy(all, baselineKey)].sort(([a], [b]) => compareText(a, b));
  return byKey.flatMap(([, same]) => {
    // A helper that runs whatever SQL it is given would otherwise let every future query pass.
    const isQueryHelper = new Set(same.map(({ statement }) => statement)).size > 1;
    const isTimed = isQueryHelper || same.some(({ underMs }) => underMs !== undefined);
    const underMs = isTimed ? underMsFor(max(same, ({ measuredMs = 0 }) => measuredMs)) : undefined;
    // One stall may have gone by several names in earlier releases.
    const byFormerName = groupBy(same, ({ formerly }) => JSON.stringify(formerly));
    return [...byFormerName.values()].map((group) => ({
      ...group.reduce((longest, next) =>
        (next.measuredMs ?? 0) > (longest.measuredMs ?? 0) ? next : longest,
      ),
      underMs,
    }));
  });
}

/** Sorted, each once. Of two equal entries the first stays, with any note that a person added to it. */
export function sortEntries<Entry extends BaselineEntry>(entries: readonly Entry[]): Entry[] {
  const byKey = new Map(entries.toReversed().map((entry) => [baselineKey(entry), entry]));
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, entry]) => entry);
}

/** The findings that none of the entries covers. */
export function uncovered(found: readonly Found[], entries: readonly BaselineEntry[]): Found[] {
  const entriesFor = indexEntries(entries);
  return found.filter((each) => !entriesFor(each).some((entry) => allowsTimeOf(entry, each)));
}
