// Counts the requests on each route, and those in which each site blocked.
import type { Entry } from '../finding/tally';
import type { RouteRecord } from '../model/file-record';
import type { SiteRoute } from '../model/public-types';
import { fixRoute, routeOf, type Request } from '../requests/request';
import { countLeading } from '../support/lists';

/** What blocked in one request. */
interface Blocking {
  ms: number;
  /** The part of that which its route has been charged with. */
  chargedMs: number;
  /** The `lineKey` of each site. */
  sites: Set<string>;
  /** The first entry of each site, until it has been counted. */
  uncounted: Entry[];
}

export interface RequestLog {
  /** Requests that are not counted yet, in the order in which they began. */
  open: Request[];
  blocking: WeakMap<Request, Blocking>;
  /** The first request of each route. */
  firsts: WeakSet<Request>;
  routes: Map<string, RouteRecord>;
  /** Those that have had their first request, in this test or an earlier one of its file. */
  seenRoutes: Set<string>;
  /** A monitor counts a request as soon as it ends, so that it dies young. What it blocks after that is added later. */
  countsEarly?: boolean;
}

export const createRequestLog = (seenRoutes: Set<string>): RequestLog => ({
  open: [],
  blocking: new WeakMap(),
  firsts: new WeakSet(),
  routes: new Map(),
  seenRoutes,
});

/** By bisection. A Set would cost every request of a server more than this costs those that block. */
function isAmong(requests: Request[], request: Request): boolean {
  let low = countLeading(requests, ({ startedAt }) => startedAt < request.startedAt);
  while (requests[low] !== request && requests[low]?.startedAt === request.startedAt) low++;
  return requests[low] === request;
}

function charge(log: RequestLog, request: Request, blocking: Blocking): void {
  const record = log.routes.get(routeOf(request));
  if (!record) return;
  if (blocking.chargedMs === 0 && blocking.ms > 0) record.blocked++;
  record.heldMs += blocking.ms - blocking.chargedMs;
  record.longestMs = Math.max(record.longestMs, (blocking.chargedMs = blocking.ms));
  for (const entry of blocking.uncounted.splice(0)) {
    entry.requests = (entry.requests ?? 0) + 1;
    entry.firstRequests = (entry.firstRequests ?? 0) + Number(log.firsts.has(request));
  }
}

export function noteBlocking(log: RequestLog, request: Request, entry: Entry, ms: number): void {
  const isOpen = isAmong(log.open, request);
  if (!isOpen && !(log.countsEarly && request.isCounted)) return;
  const blocking = log.blocking.get(request) ?? {
    ms: 0,
    chargedMs: 0,
    sites: new Set<string>(),
    uncounted: [],
  };
  log.blocking.set(request, blocking);
  if (entry.group === 'request') blocking.ms += ms;
  if (!blocking.sites.has(entry.site.lineKey)) blocking.uncounted.push(entry);
  blocking.sites.add(entry.site.lineKey);
  if (!isOpen) charge(log, request, blocking);
}

export function addRoute(routes: RequestLog['routes'], record: RouteRecord): void {
  const total = routes.get(record.route);
  if (!total) return void routes.set(record.route, { ...record });
  total.requests += record.requests;
  total.blocked += record.blocked;
  if (record.refusedLater) total.refusedLater = (total.refusedLater ?? 0) + record.refusedLater;
  total.heldMs += record.heldMs;
  total.longestMs = Math.max(total.longestMs, record.longestMs);
}

/** Counts the open requests, the oldest first. It stops at the first for which `isDone` gives false. */
export function countRequests(
  log: RequestLog,
  isDone: (request: Request, index: number) => boolean = () => true,
): void {
  const { open, routes, seenRoutes } = log;
  const firstOpen = open.findIndex((request, index) => !isDone(request, index));
  for (const request of open.splice(0, firstOpen < 0 ? open.length : firstOpen)) {
    if (log.countsEarly) request.isCounted = true;
    const route = fixRoute(request);
    let record = routes.get(route);
    if (!record) routes.set(route, (record = { route, requests: 0, blocked: 0, heldMs: 0, longestMs: 0 }));
    if (record.requests++ === 0 && !seenRoutes.has(route)) {
      seenRoutes.add(route);
      log.firsts.add(request);
    } else if (request.refused) record.refusedLater = (record.refusedLater ?? 0) + 1;
    const blocking = log.blocking.get(request);
    if (blocking) charge(log, request, blocking);
  }
}

/** The routes of each site as they stand, by `lineKey`, with the requests that are not counted yet. */
export function previewRequests(
  { open, blocking, routes }: RequestLog,
  entries: Iterable<Entry>,
): Map<string, SiteRoute[]> {
  const more = new Map<Entry | string, number>();
  for (const request of open) {
    for (const key of [routeOf(request), ...(blocking.get(request)?.uncounted ?? [])])
      more.set(key, (more.get(key) ?? 0) + 1);
  }
  const bySite = new Map<string, SiteRoute[]>();
  for (const entry of entries) {
    const { route, site } = entry;
    const requests = (entry.requests ?? 0) + (more.get(entry) ?? 0);
    if (route === undefined || requests === 0) continue;
    const list = bySite.get(site.lineKey) ?? [];
    bySite.set(site.lineKey, list);
    const known = list.find((each) => each.route === route);
    if (known) known.requests += requests;
    else list.push({ route, requests, of: (routes.get(route)?.requests ?? 0) + (more.get(route) ?? 0) });
  }
  return bySite;
}
