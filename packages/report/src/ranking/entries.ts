import { groupBy, sum } from '../model/totals';
import type { Report, Site } from '../model/types';
import { harmOfShares, isEveryRequest, worstFirst, worstOf } from './shares';
import type { Share } from './shares';

export interface RankedSite {
  site: Site;
  advisory: boolean;
  /** The worst route first. Only a site of the group `request` has any. */
  shares: Share[];
}

/** One numbered item: a site, or all the sites that hold up the same requests. */
export interface Entry {
  sites: RankedSite[];
  shares: Share[];
  /** Further sites that its shares count, and that were folded. */
  folded: number;
}

/** Below this, a request's time says more about cold code than about the call. How often it runs matters more. */
export const QUICK_MS = 1;

export function sitesWithShares(report: Report): RankedSite[] {
  const lists = {
    sites: report.sites.map((site): RankedSite => ({ site, advisory: false, shares: [] })),
    advisories: report.advisories.map((site): RankedSite => ({ site, advisory: true, shares: [] })),
  };
  for (const { route, requests: of, holds } of report.routes) {
    for (const { list, index, ...hold } of holds) lists[list][index]!.shares.push({ route, of, ...hold });
  }
  const all = [...lists.sites, ...lists.advisories];
  for (const { shares } of all) shares.sort(worstFirst);
  return all;
}

/** Equal for sites that blocked in the same requests. Two that each blocked in 1 of 4 need not have. */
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

export function rankEntries(all: readonly RankedSite[]): Entry[] {
  const entries = [...groupBy(all, requestsKey).values()].map((sites) => {
    const byRoute = groupBy(
      sites.flatMap((one) => one.shares),
      (share) => share.route,
    );
    const shares = [...byRoute.values()]
      .map((parts) => ({ ...parts[0]!, durationMs: sum(parts, (part) => part.durationMs) }))
      .sort(worstFirst);
    sites.sort((a, b) => harmOfSites([b], b.shares) - harmOfSites([a], a.shares));
    const harm = harmOfSites(sites, shares);
    const isQuick = shares.length > 0 && harm < QUICK_MS;
    const inAll = worstOf(shares)?.firstOnly ? harm : sum(shares, (share) => share.durationMs);
    return { entry: { sites, shares, folded: 0 }, harm: isQuick ? 0 : harm, inAll };
  });
  return entries.sort((a, b) => b.harm - a.harm || b.inAll - a.inAll).map(({ entry }) => entry);
}
