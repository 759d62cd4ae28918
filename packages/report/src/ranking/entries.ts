// What comes first. Inside requests, that is the most time held per request; outside them, the most time in all.
// Whatever is quick comes after all that is not, so that no read outranks a password hash.
import { groupBy, severityOf, UNDER_MS } from '@loopguard/core';
import { max, sum } from '../model/totals';
import type { Report, Site } from '../model/types';
import { condense, harmOfShares, isEveryRequest, worstFirst, worstOf } from './shares';
import type { Share } from './shares';

export interface RankedSite {
  site: Site;
  advisory: boolean;
  /** One call of its API is enough for the highest severity. It may be quick only on a test's input, as a hash is. */
  heavy?: boolean;
  /** The worst route first. Only a site of the group `request` has any. */
  shares: Share[];
}

/** One numbered item: a site, or all the sites that hold up the same requests. */
export interface Entry {
  sites: RankedSite[];
  shares: Share[];
  /** Further sites that its shares count, and that were folded. */
  folded: number;
  /** It comes after every entry that is not. */
  isQuick: boolean;
}

/** Below this, a request's time says more about cold code than about the call. Its time in all ranks it. */
export const BRIEF_MS = 1;

function heavyApis({ runs }: Report): Set<string> {
  const findings = runs.flatMap((run) =>
    run.files.flatMap((file) => file.tests.flatMap((test) => test.findings)),
  );
  return new Set(findings.filter(({ weight }) => severityOf(weight) === 'high').map(({ api }) => api));
}

export function sitesWithShares(report: Report): RankedSite[] {
  const heavy = heavyApis(report);
  const lists = {
    sites: report.sites.map((site): RankedSite => ({
      site,
      advisory: false,
      heavy: heavy.has(site.api),
      shares: [],
    })),
    advisories: report.advisories.map((site): RankedSite => ({ site, advisory: true, shares: [] })),
  };
  for (const { route, requests: of, holds } of report.routes) {
    for (const { list, index, ...hold } of holds) lists[list][index]!.shares.push({ route, of, ...hold });
  }
  const all = [...lists.sites, ...lists.advisories];
  for (const { shares } of all) shares.sort(worstFirst);
  return all;
}

/** Equal for sites that surely blocked in the same requests. Two that each did in 1 of 4 may have had different ones. */
function requestsKey({ site, shares }: RankedSite): unknown {
  if (shares.length === 0) return site;
  const known = shares.every((share) => share.firstOnly || isEveryRequest(share));
  const counts = shares.map(({ route, requests, firstOnly }) => `${route} ${requests} ${firstOnly}`).sort();
  return [...(known ? [] : [site.file, site.line, site.package]), ...counts].join('\0');
}

/** Inside requests, the time held per request on the worst route. Elsewhere, the time in all. */
function harmOfSites(sites: readonly RankedSite[], shares: readonly Share[]): number {
  return shares.length > 0 ? harmOfShares(shares) : sum(sites, ({ site }) => site.durationMs);
}

type Calls = Pick<Entry, 'sites' | 'shares'>;

/** What the calls cost a request in which they block, on the worst route. Outside requests, what they cost a test. */
export const costOf = ({ sites, shares }: Calls): number =>
  shares.length > 0
    ? max(condense(shares), (share) => share.durationMs / share.requests)
    : sum(sites, ({ site }) => site.durationMs / site.tests.length);

export const callsOf = (one: RankedSite): Calls => ({ sites: [one], shares: one.shares });

/** Nothing heavy, and under 20 ms a request or a test. What only a first request pays is spread over them all. */
function isQuick(calls: Calls): boolean {
  const ms = calls.shares.length > 0 ? harmOfShares(calls.shares) : costOf(calls);
  return ms < UNDER_MS && !calls.sites.some(({ heavy }) => heavy);
}

const quickLast = (a: Calls, b: Calls) => Number(isQuick(a)) - Number(isQuick(b));

export function rankEntries(all: readonly RankedSite[]): Entry[] {
  const entries = [...groupBy(all, requestsKey).values()].map((sites) => {
    const byRoute = groupBy(
      sites.flatMap((one) => one.shares),
      (share) => share.route,
    );
    const shares = [...byRoute.values()]
      .map((parts) => ({
        ...parts[0]!,
        count: sum(parts, (part) => part.count),
        durationMs: sum(parts, (part) => part.durationMs),
      }))
      .sort(worstFirst);
    sites.sort(
      (a, b) => quickLast(callsOf(a), callsOf(b)) || harmOfSites([b], b.shares) - harmOfSites([a], a.shares),
    );
    const harm = harmOfSites(sites, shares);
    const isBrief = shares.length > 0 && harm < BRIEF_MS;
    const inAll = worstOf(shares)?.firstOnly ? harm : sum(shares, (share) => share.durationMs);
    return {
      entry: { sites, shares, folded: 0, isQuick: isQuick({ sites, shares }) },
      harm: isBrief ? 0 : harm,
      inAll,
    };
  });
  return entries
    .sort((a, b) => Number(a.entry.isQuick) - Number(b.entry.isQuick) || b.harm - a.harm || b.inAll - a.inAll)
    .map(({ entry }) => entry);
}
