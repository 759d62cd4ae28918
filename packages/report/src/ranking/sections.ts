import type { Group } from '@loopguard/core';
import type { Report, Site } from '../model/types';
import { rankEntries, sitesWithShares } from './entries';
import type { Entry } from './entries';
import { foldTiny } from './folds';
import type { Fold } from './folds';

/** The sites of one group, the most harmful first. A group's quick sites may have a section of their own. */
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

const QUICK_TITLES = new Map<Group | undefined, string>([
  ['request', 'Quick calls while serving requests'],
  ['app', 'Quick calls outside requests'],
]);

/** A section's entries that are not quick, and its quick ones and folds. */
function splitOffQuick(section: Section): [Section, Section] {
  const { group, entries } = section;
  const slow = entries.filter((entry) => !entry.isQuick);
  const quick = entries.filter((entry) => entry.isQuick);
  return [
    { ...section, entries: slow, folds: [] },
    { ...section, title: slow.length > 0 ? QUICK_TITLES.get(group) : section.title, entries: quick },
  ];
}

/**
 * Requests come first, but not their quick calls where other code has worse: a test that calls a service directly
 * makes no request, and the service's password hash hurts all the same.
 */
function worstFirst([requests, app, ...others]: Section[]): Section[] {
  const [[slowServed, quickServed], [slowApp, quickApp]] = [splitOffQuick(requests!), splitOffQuick(app!)];
  if (slowApp.entries.length === 0 || quickServed.entries.length === 0) return [requests!, app!, ...others];
  return [slowServed, slowApp, quickServed, quickApp, ...others];
}

/** The order in which a reader meets sites and advisories. With `all`, none is folded. */
export function rankByHarm(
  report: Report,
  { all = false, keep = (site) => !site.baselined }: { all?: boolean; keep?: (site: Site) => boolean } = {},
): Section[] {
  const sites = sitesWithShares(report).filter(({ site }) => keep(site));
  const grouped = sites.some(({ site }) => site.group);
  const sections = [...TITLES].map(([group, title]): Section => {
    const entries = rankEntries(sites.filter(({ site }) => site.group === group));
    const shown = all || group === 'test' ? { entries, folds: [] } : foldTiny(entries);
    return { group, title: grouped ? title : undefined, ...shown };
  });
  return worstFirst(sections).filter(({ entries, folds }) => entries.length + folds.length > 0);
}

export const sitesOf = (entries: readonly Entry[]) => entries.flatMap((entry) => entry.sites);
