import { severityOf } from '@loopguard/core';
import type { Group } from '@loopguard/core';
import type { Report, Site } from '../model/types';
import { rankEntries, sitesWithShares } from './entries';
import type { Entry } from './entries';
import { foldTiny } from './folds';
import type { Fold } from './folds';

/** The sites of one group, the most harmful first. */
export interface Section {
  /** Absent for sites that an earlier release stored. */
  group?: Group;
  /** Absent when no site has a group. */
  title?: string;
  entries: Entry[];
  folds: Fold[];
}

const TITLES = new Map<Group | undefined, string>([
  ['request', 'While serving requests'],
  ['app', 'Outside requests'],
  [undefined, 'Stored by an earlier release, which knew no requests'],
  ['test', 'In test code'],
]);

/** The APIs of which one call is enough for the highest severity, such as a password hash. */
function heavyApis({ runs }: Report): Set<string> {
  const findings = runs.flatMap((run) =>
    run.files.flatMap((file) => file.tests.flatMap((test) => test.findings)),
  );
  return new Set(findings.filter(({ weight }) => severityOf(weight) === 'high').map(({ api }) => api));
}

/** The order in which a reader meets sites and advisories. With `all`, none is folded. */
export function rankByHarm(
  report: Report,
  { all = false, keep = (site) => !site.baselined }: { all?: boolean; keep?: (site: Site) => boolean } = {},
): Section[] {
  const sites = sitesWithShares(report).filter(({ site }) => keep(site));
  const grouped = sites.some(({ site }) => site.group);
  const heavy = heavyApis(report);
  return [...TITLES]
    .map(([group, title]): Section => {
      const entries = rankEntries(sites.filter(({ site }) => site.group === group));
      const shown = all || group === 'test' ? { entries, folds: [] } : foldTiny(entries, heavy);
      return { group, title: grouped ? title : undefined, ...shown };
    })
    .filter(({ entries }) => entries.length > 0);
}

export const sitesOf = (entries: readonly Entry[]) => entries.flatMap((entry) => entry.sites);
