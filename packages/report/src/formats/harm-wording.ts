import { formatMs, plural, quickRule } from '@loopguard/core';
import { max } from '../model/totals';
import type { Site } from '../model/types';
import type { RankedSite } from '../ranking/entries';
import { longestOf } from '../ranking/folds';
import type { Fold } from '../ranking/folds';
import { isEveryRequest } from '../ranking/shares';
import type { Share } from '../ranking/shares';

// The words for how much something hurts. Like those of wording.ts, they are not escaped.

export const formatCount = (count: number) => count.toLocaleString('en-US');

export function timeOfShare({ durationMs, requests }: Pick<Share, 'durationMs' | 'requests'>): string {
  return formatMs(durationMs / requests) + (requests > 1 ? ' each' : '');
}

export function requestsOfShare({
  requests,
  of,
  firstOnly,
}: Pick<Share, 'requests' | 'of' | 'firstOnly'>): string {
  return firstOnly
    ? `first request only (${formatCount(requests)} of ${formatCount(of)})`
    : `${formatCount(requests)} of ${plural(of, 'request')}`;
}

export const moreRoutes = (count = 0) => (count > 0 ? ` and ${plural(count, 'more route')}` : '');

/** The one target of all its calls, if they had one. */
export const soleTarget = (site: Site) => (site.targets ? undefined : site.target);

/** "3 sites and 1 advisory". */
export function countSites(all: readonly Pick<RankedSite, 'advisory'>[], more = ''): string {
  const advisories = all.filter((one) => one.advisory).length;
  return [
    all.length > advisories && plural(all.length - advisories, `${more}site`),
    advisories > 0 && `${formatCount(advisories)} ${more}${advisories === 1 ? 'advisory' : 'advisories'}`,
  ]
    .filter(Boolean)
    .join(' and ');
}

export const noneOver = (sites: readonly RankedSite[]) =>
  `no call over ${Math.ceil(max(sites, ({ site }) => longestOf(site))) || 1} ms`;

export function describeFold({ api, sites }: Fold): string {
  const files = new Set(sites.map(({ site }) => site.file ?? site.package));
  const every = sites.filter(({ shares }) => shares.some((share) => share.of > 1 && isEveryRequest(share)));
  const what = `Also ${plural(sites.length, 'site')} of ${api} in ${plural(files.size, 'file')}, ${noneOver(sites)}.`;
  return every.length > 0
    ? `${what} ${formatCount(every.length)} of them ran on every request of a route.`
    : what;
}

export const ruleOfFold = ({ api }: Fold) => quickRule(api);

export function testCodeNote(sites: readonly RankedSite[]): string {
  return `${countSites(sites)} in test code ${sites.length === 1 ? 'is' : 'are'} not shown.`;
}
