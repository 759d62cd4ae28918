import { baselineKey } from '@loopguard/core';
import { sum } from './create-report';
import { commonFolder, rebaser } from './paths';
import { roundMs } from './sites';
import type { Report, Site } from './types';
import { whyPartial } from './why-partial';

export interface Comparison {
  new: Site[];
  fixed: Site[];
  /** Baselined sites included, so that adding to the baseline does not look like a gain. */
  blockedMs: { before: number; after: number };
  /** Why a site may only seem new or fixed. */
  caveats: string[];
}

/** Sites are told apart as in the baseline, so a line that moved is neither new nor fixed. */
export function compareReports(after: Report, before: Report): Comparison {
  // One of the two may cover only a package of the other. Unrelated folders are two copies of a project.
  const outer = commonFolder([after.folder, before.folder]);
  const nested = outer === after.folder || outer === before.folder;
  const keysOf = ({ folder, sites }: Report) => {
    const move = rebaser(folder, nested ? outer : folder);
    return sites.map((site) => baselineKey({ ...site, file: site.file && move(site.file) }));
  };
  const onlyIn = (report: Report, other: Report) => {
    const [keys, others] = [keysOf(report), new Set(keysOf(other))];
    return report.sites.filter((_, index) => !others.has(keys[index]!));
  };
  const total = (report: Report) => roundMs(sum(report.sites, (site) => site.durationMs));
  const caveat = (sites: Site[], other: Report, text: string) => {
    const reasons = whyPartial(other);
    return sites.length > 0 && reasons.length > 0 ? [`${text}: ${reasons.join('; ')}.`] : [];
  };
  const [added, fixed] = [onlyIn(after, before), onlyIn(before, after)];
  return {
    new: added,
    fixed,
    blockedMs: { before: total(before), after: total(after) },
    caveats: [
      ...caveat(added, before, 'The earlier run may just have missed the new sites'),
      ...caveat(fixed, after, 'This run may just have missed the fixed sites'),
    ],
  };
}
