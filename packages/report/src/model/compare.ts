import { baselineKey, coveringKeys } from '@loopguard/core';
import { commonFolder, rebaser } from './paths';
import { siteKey } from './sites';
import { testFilesOf } from './test-files';
import { roundMs, sum } from './totals';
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

/** A report's findings, with their paths relative to `folder`, each beside the key of its site. */
function findingsIn(report: Report, folder: string) {
  const move = rebaser(report.folder, folder);
  return testFilesOf(report.runs, report.folder).flatMap(({ tests }) =>
    tests.flatMap(({ findings }) =>
      findings.map((finding) => {
        const moved = { ...finding, file: finding.file && move(finding.file) };
        return { site: siteKey(finding), key: baselineKey(moved), covering: coveringKeys(moved) };
      }),
    ),
  );
}

type Findings = ReturnType<typeof findingsIn>;

/** Either side may be the wider one: a stored report may name no call, and know a library's call only as a stall. */
function sitesOnlyIn({ sites }: Report, own: Findings, others: Findings): Site[] {
  const keys = new Set(others.map(({ key }) => key));
  const covering = new Set(others.flatMap((other) => other.covering));
  const unmatched = own.filter(
    (each) => !covering.has(each.key) && !each.covering.some((key) => keys.has(key)),
  );
  const wanted = new Set(unmatched.map(({ site }) => site));
  return sites.filter((site) => wanted.has(siteKey(site)));
}

/** Calls are told apart as in the baseline, so one that moved is neither new nor fixed. */
export function compareReports(after: Report, before: Report): Comparison {
  // One of the two may cover only a package of the other. Unrelated folders are two copies of a project.
  const outer = commonFolder([after.folder, before.folder]);
  const nested = outer === after.folder || outer === before.folder;
  const findingsOf = (report: Report) => findingsIn(report, nested ? outer : report.folder);
  const [now, then] = [findingsOf(after), findingsOf(before)];
  const total = (report: Report) => roundMs(sum(report.sites, (site) => site.durationMs));
  const caveat = (sites: Site[], other: Report, text: string) => {
    const reasons = whyPartial(other);
    return sites.length > 0 && reasons.length > 0 ? [`${text}: ${reasons.join('; ')}.`] : [];
  };
  const [added, fixed] = [sitesOnlyIn(after, now, then), sitesOnlyIn(before, then, now)];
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
