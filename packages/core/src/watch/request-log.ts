// Counts the requests on each route, and those in which each site blocked.
import type { Entry } from '../finding/tally';
import type { RouteRecord } from '../model/file-record';
import type { SiteRoute } from '../model/public-types';
import { fixRoute, routeOf, type Request } from '../requests/request';

interface Blocking {
  ms: number;
  /** The first entry of each site. */
  entries: Map<string, Entry>;
}

export interface RequestLog {
  /** Requests that are not counted yet, in the order in which they began. */
  open: Map<Request, Blocking | undefined>;
  routes: Map<string, RouteRecord>;
  /** Those that have had their first request, in this test or an earlier one of its file. */
  seenRoutes: Set<string>;
}

export const createRequestLog = (seenRoutes: Set<string>): RequestLog => ({
  open: new Map(),
  routes: new Map(),
  seenRoutes,
});

export function noteBlocking({ open }: RequestLog, request: Request, entry: Entry, ms: number): void {
  if (!open.has(request)) return;
  const blocking = open.get(request) ?? { ms: 0, entries: new Map<string, Entry>() };
  open.set(request, blocking);
  if (entry.group === 'request') blocking.ms += ms;
  if (!blocking.entries.has(entry.site.lineKey)) blocking.entries.set(entry.site.lineKey, entry);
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

/** Counts the requests whose calls have all been judged. It stops at the first for which `isDone` gives false. */
export function countRequests(
  { open, routes, seenRoutes }: RequestLog,
  isDone?: (request: Request) => boolean,
): void {
  for (const [request, blocking] of open) {
    if (isDone?.(request) === false) return;
    open.delete(request);
    const route = fixRoute(request);
    const isFirst = !seenRoutes.has(route);
    seenRoutes.add(route);
    const ms = blocking?.ms ?? 0;
    const refusedLater = !isFirst && request.refused ? 1 : undefined;
    addRoute(routes, {
      route,
      requests: 1,
      blocked: Number(ms > 0),
      heldMs: ms,
      longestMs: ms,
      refusedLater,
    });
    for (const entry of blocking?.entries.values() ?? []) {
      entry.requests = (entry.requests ?? 0) + 1;
      entry.firstRequests = (entry.firstRequests ?? 0) + Number(isFirst);
    }
  }
}

/** The routes of each site as they stand, by `lineKey`, with the requests that are not counted yet. */
export function previewRequests(
  { open, routes }: RequestLog,
  entries: Iterable<Entry>,
): Map<string, SiteRoute[]> {
  const more = new Map<Entry | string, number>();
  for (const [request, blocking] of open) {
    for (const key of [routeOf(request), ...(blocking?.entries.values() ?? [])])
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
