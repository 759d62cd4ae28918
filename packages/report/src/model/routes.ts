import { groupBy } from '@loopguard/core';
import type { RouteRecord } from '@loopguard/core';
import { compareText } from './paths';
import { max, roundMs, sum } from './totals';
import type { Hold, Route, TestFile } from './types';

const MAX_ROUTES = 500;
export const OTHER_ROUTES = '(other routes)';

/** Gives the row of the route table that a route is counted in. */
export type RouteFinder = (route: string) => Route;

function addUp(route: string, records: readonly RouteRecord[]): Route {
  return {
    route,
    requests: sum(records, (record) => record.requests),
    blocked: sum(records, (record) => record.blocked),
    heldMs: roundMs(sum(records, (record) => roundMs(record.heldMs))),
    longestMs: max(records, (record) => record.longestMs),
    holds: [],
  };
}

/** Adds up the files' routes. Past the limit, those that held the loop least share one row. */
export function countRoutes(files: readonly Pick<TestFile, 'routes'>[]) {
  const records = groupBy(
    files.flatMap((file) => file.routes ?? []),
    (record) => record.route,
  );
  const all = [...records]
    .map(([route, parts]) => addUp(route, parts))
    .sort((a, b) => b.heldMs - a.heldMs || b.requests - a.requests || compareText(a.route, b.route));
  const named = all.filter(({ route }) => route !== OTHER_ROUTES).slice(0, MAX_ROUTES);
  const rows = new Map(named.map((row) => [row.route, row]));
  const rest = all.filter(({ route }) => !rows.has(route));
  if (rest.length > 0) rows.set(OTHER_ROUTES, addUp(OTHER_ROUTES, rest));

  // A call can belong to a request that was not counted, such as one that a hook began.
  const rowOf: RouteFinder = (route) => {
    const name = rows.has(route) || rows.size < MAX_ROUTES ? route : OTHER_ROUTES;
    if (!rows.has(name)) rows.set(name, addUp(name, []));
    return rows.get(name)!;
  };
  return { rows, rowOf };
}

/** The time held per request. What only the first request pays is spread over them all. */
export function harmOf(hold: Pick<Hold, 'durationMs' | 'requests' | 'firstOnly'>, seen: number): number {
  return hold.durationMs / (hold.firstOnly ? seen : hold.requests);
}

/** Sorts the routes, and the holds of each, by time held per request. */
export function rankRoutes(routes: Iterable<Route>): Route[] {
  const ranked = [...routes].map((route) => {
    const harm = (hold: Hold) => harmOf(hold, route.requests);
    route.holds.sort((a, b) => harm(b) - harm(a));
    return { route, harm: sum(route.holds, harm) };
  });
  return ranked.sort((a, b) => b.harm - a.harm).map(({ route }) => route);
}
