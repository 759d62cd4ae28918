// `loopguard run` reaches code that no test of Vitest or Jest does. A prune runs only those, so it has to be told.
import type { BaselineEntry, Found } from '@loopguard/core';
import { coverageOf } from '../model/coverage';
import { scriptsIn } from '../script';
import type { Edit } from './file/edit-entries';

type Marked = BaselineEntry & { seenBy?: unknown };

const STARTS_RUN = /\bloopguard(@\S+)?\s+run\b/;

/** Marks the entries that stand for what `run` found. */
export function planRunMarks(entries: Marked[], found: Found[]): Edit {
  const covered = coverageOf(found);
  const unmarked = entries.filter((entry) => entry.seenBy === undefined && covered(entry).length > 0);
  return { add: [], replace: new Map(unmarked.map((entry) => [entry, [{ ...entry, seenBy: 'run' }]])) };
}

/** Why `run` may reach an entry. Without a mark, it may have been passing on entries that tests added. */
export function whyRunMayReach(entry: Marked, dir: string): string[] {
  if (entry.seenBy === 'run') return ['loopguard run has seen it'];
  const scripts = Object.entries(scriptsIn(dir)).filter(([, text]) => STARTS_RUN.test(String(text)));
  return scripts.map(([name]) => `the script ${name} uses loopguard run`);
}
