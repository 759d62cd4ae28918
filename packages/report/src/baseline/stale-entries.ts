import { readBaseline } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import type { Report } from '../model/types';
import { whyPartial } from '../model/why-partial';
import { baselinesOf } from './baselines-of';
import { entriesOfOtherPackages } from './other-packages';
import { pruneBaseline } from './update';

/** The entries that a prune would remove. A partial run cannot tell, and gives none. */
export function staleEntries(report: Report): BaselineEntry[] {
  if (whyPartial(report).length > 0) return [];
  return baselinesOf(report).flatMap(({ file, found }) => {
    const { removed } = pruneBaseline(readBaseline(file), found);
    const others = new Set(entriesOfOtherPackages(report.runs[0]!.root, report, file, removed));
    return removed.filter((entry) => !others.has(entry));
  });
}
