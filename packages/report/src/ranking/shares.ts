import { compareText } from '../model/paths';
import { harmOf } from '../model/routes';
import { max, sum } from '../model/totals';
import type { Hold } from '../model/types';

/** What a site, or the sites of an entry, cost one route. */
export interface Share extends Pick<Hold, 'requests' | 'count' | 'firstOnly' | 'durationMs'> {
  route: string;
  of: number;
  /** Its figures also count this many further routes. */
  others?: number;
}

/** A site on more routes than this, such as middleware, gets one line with the figures of them all. */
const MAX_SHARES = 3;
/** A busy machine adds less than this to a call now and then, and so to one or another of many routes. */
const NOISE_MS = 10;
/** A route also stands out when it costs this many times the mean of the routes after it, and `NOISE_MS` in all. */
const STANDS_OUT = 3;

const harmOfShare = (share: Share) => harmOf(share, share.of);

export const worstFirst = (a: Share, b: Share) => harmOfShare(b) - harmOfShare(a) || b.requests - a.requests;

export const isEveryRequest = (share: Share) => share.requests === share.of;

/** One share for them all, under the name of the busiest route. */
export function pool(shares: readonly Share[]): Share {
  const busiest = shares.toSorted((a, b) => b.requests - a.requests || compareText(a.route, b.route))[0]!;
  return {
    route: busiest.route,
    others: shares.length - 1,
    requests: sum(shares, (share) => share.requests),
    count: sum(shares, (share) => share.count),
    of: sum(shares, (share) => share.of),
    durationMs: sum(shares, (share) => share.durationMs),
    // A route with a single request says nothing against it: that request was its first.
    firstOnly: shares.some((one) => one.firstOnly) && shares.every((one) => one.firstOnly || one.of === 1),
  };
}

/** At most `limit` of the sorted shares. Middleware is on many routes: those that stand out, and one for the rest. */
export function condense(shares: readonly Share[], limit = MAX_SHARES): readonly Share[] {
  if (shares.length <= limit) return shares;
  // Such a route keeps a line of its own, and gives the site its rank.
  const standsOut = (share: Share, index: number) =>
    harmOfShare(share) >= NOISE_MS ||
    (share.durationMs >= NOISE_MS &&
      harmOfShare(share) >= STANDS_OUT * harmOfShare(pool(shares.slice(index + 1))));
  const named = shares.slice(0, limit - 1).filter(standsOut);
  return [...named, pool(shares.filter((share) => !named.includes(share)))].sort(worstFirst);
}

/** The share by which a site or an entry is ranked. */
export const worstOf = (shares: readonly Share[]): Share | undefined => condense(shares)[0];

export const harmOfShares = (shares: readonly Share[]) => max(condense(shares), harmOfShare);
