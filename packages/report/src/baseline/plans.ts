// The edit that each form of the command makes to a baseline's entries.
import { baselineKey } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { entryOf, uncovered, type Found } from './entries';
import type { Edit } from './file/edit-entries';
import type { Judge } from './judge';

export interface Plan extends Edit {
  /** For each entry that is removed, the evidence. */
  evidence: Map<BaselineEntry, string>;
  /** The entries that are left as they are for lack of evidence, with the reasons. */
  left: Map<BaselineEntry, string[]>;
}

const noChange = (): Plan => ({ add: [], replace: new Map(), evidence: new Map(), left: new Map() });

/** Never removes. Entries that are `carried` over from another file come before new ones. */
export function planAdding(entries: BaselineEntry[], found: Found[], carried: BaselineEntry[] = []): Plan {
  const keys = new Set(entries.map(baselineKey));
  const missing = carried.filter((entry) => keys.size < keys.add(baselineKey(entry)).size);
  return { ...noChange(), add: [...missing, ...uncovered(found, [...entries, ...missing]).map(entryOf)] };
}

/** Never adds. */
export function planPruning(entries: BaselineEntry[], judge: Judge): Plan {
  const plan = noChange();
  for (const entry of entries) {
    const { state, reasons } = judge.verdictOn(entry);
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
  const keys = new Set(entries.map(baselineKey));
  for (const entry of entries) {
    // With no frame of the project's there is no call to name.
    if (entry.call !== undefined || entry.file === undefined) continue;
    const { entries: narrow, reasons } = judge.narrow(entry);
    const fresh = narrow?.filter((each) => keys.size < keys.add(baselineKey(each)).size);
    // When its calls all have entries already, a second one carries its notes.
    if (narrow) plan.replace.set(entry, fresh?.length ? fresh : narrow.slice(0, 1));
    else plan.left.set(entry, reasons);
  }
  return plan;
}
