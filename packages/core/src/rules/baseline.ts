// The baseline, ready for look-ups.
import fs from 'node:fs';
import { readBaseline } from '../options/baseline';
import { baselineKey, indexEntries, type BaselineEntry, type Found } from '../options/baseline-entries';
import { exists } from '../support/builtins';
import { slashed } from '../support/paths';

export interface Baseline {
  size: number;
  /** The files that have an entry. */
  files: ReadonlySet<string | undefined>;
  /** The `underMs` of the entries for calls. */
  limitsMs: number[];
  hasStalls: boolean;
  /** The entries that stand for a finding, however long it took. */
  entriesFor(found: Found): BaselineEntry[];
  /** The entries for the same call, whoever asked for it. */
  entriesOfAnyCaller(found: Found): BaselineEntry[];
}

function createBaseline(entries: readonly BaselineEntry[]): Baseline {
  const callKey = (entry: BaselineEntry) => baselineKey({ ...entry, from: undefined });
  const withCaller = entries.filter(({ from }) => from !== undefined);
  const limitsMs = entries.flatMap(({ api, underMs }) => (api === 'stall' ? [] : (underMs ?? [])));
  return {
    size: entries.length,
    files: new Set(entries.map((entry) => entry.file && slashed(entry.file))),
    limitsMs: [...new Set(limitsMs)],
    hasStalls: entries.some(({ api }) => api === 'stall'),
    entriesFor: indexEntries(entries),
    entriesOfAnyCaller: (found) => withCaller.filter((entry) => callKey(entry) === callKey(found)),
  };
}

export const NO_BASELINE = createBaseline([]);
let lastRead: { stamp: string; baseline: Baseline } | undefined;

export function loadBaseline(file: string | false): Baseline {
  const stats = file && exists(file) && fs.statSync(file, { throwIfNoEntry: false });
  if (!stats) return NO_BASELINE;
  const stamp = `${stats.mtimeMs}:${stats.size}:${file}`;
  if (lastRead?.stamp !== stamp) lastRead = { stamp, baseline: createBaseline(readBaseline(file)) };
  return lastRead.baseline;
}
