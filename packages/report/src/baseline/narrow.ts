// From a wide entry, as earlier releases wrote them, to those that `baseline` would write today.
import type { BaselineEntry, Found } from '@loopguard/core';
import { entryOf, sortEntries } from './entries';

/** The entries that together cover what the wide one does today, or why they cannot be told. Neither, if it is narrow. */
export interface Narrowed {
  entries?: BaselineEntry[];
  reasons: string[];
}

interface Knowledge {
  /** The findings that the entry stands for. */
  reached: Found[];
  /** Why a test that did not run might reach more. */
  whyUnreached(): string[];
  /** The same, and why a test that did run might have reached more unseen. */
  whyUnseen(): string[];
  callsInSource(): string[] | undefined;
}

const NARROW: Narrowed = { reasons: [] };

/** The entry's notes go to each new one. */
const replaced = (entry: BaselineEntry, narrow: Partial<BaselineEntry>[]): Narrowed =>
  narrow.length > 0
    ? { entries: sortEntries(narrow.map((fields) => ({ ...entry, ...fields }))), reasons: [] }
    : { reasons: ['no test reaches a call'] };

/** Only a complete run tells every caller, every statement and the longest hold. */
function fromRun(entry: BaselineEntry, reached: Found[], reasons: string[]): Narrowed {
  return reasons.length > 0 ? { reasons } : replaced(entry, reached.map(entryOf));
}

function byCall(entry: BaselineEntry, known: Knowledge): Narrowed {
  const { reached } = known;
  if (reached.some(({ call }) => call === undefined)) return { reasons: ['a source file cannot be parsed'] };
  const unreached = known.whyUnseen().length > 0 ? known.callsInSource() : [];
  const reasons = known.whyUnreached();
  // A call that an option hides fails no test, so it needs no entry.
  if (!unreached && reasons.length > 0) return { reasons };
  const calls = reasons.length > 0 ? reached.map(({ call }) => ({ call })) : reached.map(entryOf);
  const named = new Set(calls.map(({ call }) => call));
  const others = (unreached ?? []).filter((call) => !named.has(call)).map((call) => ({ call }));
  return replaced(entry, [...calls, ...others]);
}

export function narrowEntry(entry: BaselineEntry, known: Knowledge): Narrowed {
  const { reached } = known;
  if (entry.underMs !== undefined) return NARROW;
  // A stall that is not looked for cannot be measured at all.
  if (entry.api === 'stall') return fromRun(entry, reached, known.whyUnseen());
  if (entry.file === undefined) return fromRun(entry, reached, known.whyUnreached());
  if (entry.call === undefined) return byCall(entry, known);
  const lacks = (field: 'from' | 'underMs') =>
    entry[field] === undefined && reached.length > 0 && reached.every((each) => each[field] !== undefined);
  if (lacks('from') || lacks('underMs')) return fromRun(entry, reached, known.whyUnreached());
  // Its text may hold a command that is now left out, or the mark of a template's layout.
  const isReworded =
    reached.length > 0 && reached.every(({ call }) => call !== undefined && call !== entry.call);
  return isReworded
    ? replaced(
        entry,
        reached.map(({ call }) => ({ call })),
      )
    : NARROW;
}
