import { baselineKey } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { compareText } from '../model/paths';

type Entries = readonly BaselineEntry[];

/** Sorted, each once. Of two equal entries the first stays, with any note that a person added to it. */
export function sortEntries(entries: Entries): BaselineEntry[] {
  const byKey = new Map(entries.toReversed().map((entry) => [baselineKey(entry), entry]));
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, entry]) => entry);
}

function without(entries: Entries, others: Entries): BaselineEntry[] {
  const keys = new Set(others.map(baselineKey));
  return sortEntries(entries.filter((entry) => !keys.has(baselineKey(entry))));
}

/** Never removes. */
export function addToBaseline(entries: Entries, found: Entries) {
  return { entries: sortEntries([...entries, ...found]), added: without(found, entries) };
}

/** Never adds. `found` must come from a report for which `whyPartial` gives nothing. */
export function pruneBaseline(entries: Entries, found: Entries) {
  const removed = without(entries, found);
  return { entries: without(entries, removed), removed };
}
