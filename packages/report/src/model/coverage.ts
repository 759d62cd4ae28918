// Findings as the baseline sees them. Comparing two reports goes by the same rules.
import { baselineKey, earlierKeys, groupBy, ownKeys } from '@loopguard/core';
import type { BaselineEntry, Found, TestRecord } from '@loopguard/core';

/** What stayed under its limit, but might not on a slower machine. */
export const nearLimit = ({ advisories = [] }: TestRecord) =>
  advisories.filter(({ limitMs }) => limitMs !== undefined);

/** Gives the function that tells which findings an entry stands for, even if they took longer than it allows. */
export function coverageOf(found: readonly Found[]): (entry: BaselineEntry) => Found[] {
  const indexBy = (keysOf: (each: Found) => string[]) =>
    groupBy(
      found.flatMap((each) => keysOf(each).map((key) => ({ key, each }))),
      ({ key }) => key,
    );
  const [own, earlier] = [indexBy(ownKeys), indexBy(earlierKeys)];
  return (entry) => {
    const key = baselineKey(entry);
    const pairs = [...(own.get(key) ?? []), ...((entry.underMs === undefined && earlier.get(key)) || [])];
    return [...new Set(pairs.map(({ each }) => each))];
  };
}

/** A copy of the entry with its paths changed. */
export function moveEntry<Entry extends Omit<Found, 'api'>>(
  entry: Entry,
  move: (file: string) => string,
): Entry {
  const { file, fromFile, formerly } = entry;
  return {
    ...entry,
    file: file && move(file),
    ...(fromFile && { fromFile: move(fromFile) }),
    ...(formerly && { formerly: moveEntry(formerly, move) }),
  };
}
