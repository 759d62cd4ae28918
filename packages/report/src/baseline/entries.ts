import { baselineKey, coveringKeys } from '@loopguard/core';
import type { BaselineEntry, RecordedFinding } from '@loopguard/core';
import { compareText } from '../model/paths';

/** What the baseline knows a finding by. */
export type Found = BaselineEntry & Pick<RecordedFinding, 'alias'>;

export function entryOf({ file, function: name, api, package: through, call }: Found): BaselineEntry {
  return { file, function: name, api, package: through, call };
}

/** Sorted, each once. Of two equal entries the first stays, with any note that a person added to it. */
export function sortEntries<Entry extends BaselineEntry>(entries: readonly Entry[]): Entry[] {
  const byKey = new Map(entries.toReversed().map((entry) => [baselineKey(entry), entry]));
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, entry]) => entry);
}

/** The findings that none of the entries covers. */
export function uncovered<Each extends Found>(
  found: readonly Each[],
  entries: readonly BaselineEntry[],
): Each[] {
  const keys = new Set(entries.map(baselineKey));
  return found.filter((finding) => !coveringKeys(finding).some((key) => keys.has(key)));
}

/** Gives the function that tells which of the findings an entry covers. */
export function coverageOf<Each extends Found>(found: readonly Each[]): (entry: BaselineEntry) => Each[] {
  const byKey = new Map<string, Each[]>();
  for (const finding of found) {
    for (const key of new Set(coveringKeys(finding))) {
      if (!byKey.get(key)?.push(finding)) byKey.set(key, [finding]);
    }
  }
  return (entry) => byKey.get(baselineKey(entry)) ?? [];
}
