import type { Entry } from '../finding/tally';
import { shownTarget } from '../finding/target';
import { siteOf, verdictOf, type HiddenBy } from '../finding/verdict';
import { outerRoutesOf, routeOf } from '../requests/request';
import type { Settings } from '../rules/settings';
import type { Calls } from './call-log';

/** Maps, names and judges calls. Gives their entry, or the option that hides them. */
export function entryOf(calls: Calls, settings: Settings): Entry | HiddenBy {
  const { path, request, count, durationMs, longestMs, context } = calls;
  const route = request && routeOf(request);
  const outerRoutes = outerRoutesOf(request);
  const { hiddenBy, group, deniedBy } = verdictOf(
    path,
    { route, outerRoutes, ms: calls.scheduledMs },
    settings,
  );
  if (hiddenBy) return hiddenBy;
  const targets = calls.targets.map((given) =>
    given ? shownTarget(path.rule, given, settings.root) : undefined,
  );
  return {
    site: siteOf(path, settings),
    group,
    route,
    outerRoutes,
    deniedBy,
    count,
    durationMs,
    longestMs,
    targets,
    context,
  };
}
