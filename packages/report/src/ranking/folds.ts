// Many tiny sites of one module or library become one note, with the rule that allows them.
import { groupBy, UNDER_MS } from '@loopguard/core';
import { sum } from '../model/totals';
import type { Site } from '../model/types';
import { callsOf, costOf } from './entries';
import type { Entry, RankedSite } from './entries';
import { isEveryRequest } from './shares';

/** No call of a tiny site takes this long: half of what the suggested rule allows, so that a slower machine passes too. */
const TINY_CALL_MS = UNDER_MS / 2;
/** The most that a tiny site costs one request, or outside requests one test. */
const TINY_MS = 2;
/** Fewer tiny sites of one kind are listed like any others. */
const MANY = 10;
/** Never folded: the first entries of a section, and the first sites that matter in an entry that stays. */
export const LEADERS = 3;
/** Nor are up to this many entries that block on every request of a route: those that did so most often. */
const BUSIEST = 5;
/** A site with less than this part of its entry's time does not matter there. */
export const NEGLIGIBLE = 0.01;

/** Many tiny sites of one kind. */
export interface Fold {
  /** Matches all their APIs in a rule. */
  api: string;
  sites: RankedSite[];
}

export const longestOf = (site: Site) => site.longestMs ?? site.durationMs;

const costOfSite = (one: RankedSite) => costOf(callsOf(one));

const familyOf = ({ site }: RankedSite) => site.api.split('.')[0]!;

/** Of the entries that block on every request of a route, those that did so most often. If too many tie, none of them counts. */
export function busiest(entries: readonly Entry[]): Entry[] {
  const counted = entries
    .map((entry) => ({
      entry,
      requests: sum(entry.shares.filter(isEveryRequest), (share) => share.requests),
    }))
    .sort((a, b) => b.requests - a.requests);
  const usual = counted[BUSIEST]?.requests ?? 0;
  return counted.filter(({ requests }) => requests > usual).map(({ entry }) => entry);
}

/** Takes many tiny sites of one kind out of ranked entries. A heavy call or an advisory is never tiny. */
export function foldTiny(entries: readonly Entry[]): { entries: Entry[]; folds: Fold[] } {
  const isTiny = (one: RankedSite) =>
    !one.advisory && !one.heavy && longestOf(one.site) < TINY_CALL_MS && costOfSite(one) < TINY_MS;
  const kept = new Set([...entries.slice(0, LEADERS), ...busiest(entries)]);
  const tiny = entries.flatMap((entry) => {
    const cost = costOf(entry);
    const stays = kept.has(entry) || cost >= TINY_MS;
    const matters = (one: RankedSite, index: number) =>
      index === 0 || (index < LEADERS && costOfSite(one) >= cost * NEGLIGIBLE);
    return entry.sites.filter((one, index) => isTiny(one) && !(stays && matters(one, index)));
  });
  const folds = [...groupBy(tiny, familyOf)]
    .filter(([, sites]) => sites.length >= MANY)
    .map(([family, sites]) => {
      const { api } = sites[0]!.site;
      return { api: sites.every(({ site }) => site.api === api) ? api : `${family}.*`, sites };
    })
    .sort((a, b) => b.sites.length - a.sites.length);
  const folded = new Set(folds.flatMap((fold) => fold.sites));
  const rest = entries.map((entry) => {
    const sites = entry.sites.filter((one) => !folded.has(one));
    return { ...entry, sites, folded: entry.sites.length - sites.length };
  });
  return { entries: rest.filter((entry) => entry.sites.length > 0), folds };
}
