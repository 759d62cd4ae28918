import { readBaseline } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import type { Report } from '../model/types';
import { whyPartial } from '../model/why-partial';
import { baselinesOf } from './baselines-of';
import { pruneBaseline } from './update';

/** The entries that a prune would remove. A partial run cannot tell, and gives none. */
export function staleEntries(report: Report): BaselineEntry[] {
  if (whyPartial(report).length > 0) return [];
  return baselinesOf(report).flatMap(({ file, found }) => pruneBaseline(readBaseline(file), found).removed);
}
