// The edit that each form of the command makes to a baseline's entries.
import { baselineKey, underMsFor } from '@loopguard/core';
import type { BaselineEntry, Found } from '@loopguard/core';
import { entryOf, sortEntries, uncovered } from './entries';
import type { Edit } from './file/edit-entries';
import type { Judge } from './judge';

export interface Plan extends Edit {
  /** For each entry that is removed, the evidence. */
  evidence: Map<BaselineEntry, string>;
  /** The entries that are left as they are for lack of evidence, with the reasons. */
  left: Map<BaselineEntry, string[]>;
}

const noChange = (): Plan => ({ add: [], replace: new Map(), evidence: new Map(), left: new Map() });

/**
 * Never removes, and raises `underMs` only where it no longer covers its hold. Entries that are `carried` over from
 * another file come before new ones.
 */
export function planAdding(entries: BaselineEntry[], found: Found[], carried: BaselineEntry[] = []): Plan {
  const keys = new Set(entries.map(baselineKey));
  const missing = carried.filter((entry) => keys.size < keys.add(baselineKey(entry)).size);
  const plan = { ...noChange(), add: missing };
  const stored = new Map(entries.map((entry) => [baselineKey(entry), entry]));
  for (const needed of sortEntries(uncovered(found, [...entries, ...missing]))) {
    const outgrown = stored.get(baselineKey(needed));
    // An entry keeps a limit even where this run would give it none, as when it saw only one of a helper's queries.
    const underMs = needed.underMs ?? underMsFor(needed.measuredMs ?? 0);
    if (outgrown) plan.replace.set(outgrown, [{ ...outgrown, underMs }]);
    else plan.add.push(entryOf(needed));
  }
  return plan;
}

/** Never adds. Lowers `underMs` where a hold has become far shorter. */
export function planPruning(entries: BaselineEntry[], judge: Judge): Plan {
  const plan = noChange();
  for (const entry of entries) {
    const { state, reasons, underMs } = judge.verdictOn(entry);
    if (underMs !== undefined) plan.replace.set(entry, [{ ...entry, underMs }]);
    if (state === 'open') plan.left.set(entry, reasons);
    if (state !== 'stale') continue;
    plan.replace.set(entry, []);
    plan.evidence.set(entry, reasons[0]!);
  }
  return plan;
}

/** Accepts no call that was not known, and forgets none that was. */
export function planNarrowing(entries: BaselineEntry[], judge: Judge): Plan {
  const plan = noChange();
  const narrowed = new Map<BaselineEntry, BaselineEntry[]>();
  for (const entry of entries) {
    const { entries: narrow, reasons } = judge.narrow(entry);
    if (narrow) narrowed.set(entry, narrow);
    else if (reasons.length > 0) plan.left.set(entry, reasons);
  }
  // An entry that stays may allow less time than the wide one did.
  const keyOf = (entry: BaselineEntry) => `${baselineKey(entry)}\0${entry.underMs}`;
  const keys = new Set(entries.map(keyOf));
  for (const [entry, narrow] of narrowed) {
    const fresh = narrow.filter((each) => keys.size < keys.add(keyOf(each)).size);
    // When its calls all have entries already, a second one carries its notes.
    plan.replace.set(entry, fresh.length > 0 ? fresh : narrow.slice(0, 1));
  }
  return plan;
}
