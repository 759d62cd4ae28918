import { isBaselined } from '../finding/known';
import { nameCallers, withStatement } from '../finding/site';
import { printStatement } from '../finding/statement';
import type { Entry } from '../finding/tally';
import { shownTarget } from '../finding/target';
import { siteOf, verdictOf, type HiddenBy } from '../finding/verdict';
import { MARGIN } from '../options/baseline-entries';
import { outerRoutesOf, routeOf, type Request } from '../requests/request';
import type { Circumstances } from '../rules/match';
import type { Settings } from '../rules/settings';
import type { Calls } from './call-log';

export const circumstancesOf = (request: Request | undefined, ms: number): Circumstances => ({
  route: request && routeOf(request),
  outerRoutes: outerRoutesOf(request),
  ms,
});

/** Maps, names and judges calls. Gives their entry, or the option that hides them. Rules judge them as if they took `ms`. */
export function entryOf(calls: Calls, settings: Settings, ms = calls.measuredMs): Entry | HiddenBy {
  const { request, count, durationMs, longestMs, context, sql } = calls;
  const path = calls.awaitedPath ?? calls.path;
  const circumstances = circumstancesOf(request, ms);
  const { hiddenBy, group, deniedBy, limitMs } = verdictOf(path, circumstances, settings);
  if (hiddenBy) return hiddenBy;
  const targets = calls.targets.map((given) =>
    given ? shownTarget(path.rule, given, settings.root) : undefined,
  );
  const site = siteOf(path, settings);
  const entry = {
    site: sql === undefined ? site : withStatement(site, printStatement(sql)),
    group,
    route: circumstances.route,
    outerRoutes: circumstances.outerRoutes,
    deniedBy,
    count,
    durationMs,
    longestMs,
    measuredMs: calls.measuredMs,
    limitMs: calls.limitMs ?? limitMs,
    targets,
    context,
  };
  const baselined = isBaselined(entry, settings);
  if (!baselined) nameCallers(site);
  return Object.assign(entry, { baselined });
}

/** For the baseline: calls that a rule with `underMs` allows, but would not on a slower machine. */
export function nearLimitEntryOf(calls: Calls, settings: Settings): Entry | undefined {
  const entry = settings.updatesBaseline && entryOf(calls, settings, MARGIN * calls.measuredMs);
  return typeof entry === 'object' ? entry : undefined;
}
