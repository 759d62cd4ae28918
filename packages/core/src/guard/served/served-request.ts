// The verdict on one request so far. Middleware blocks before a route is chosen, and rules and the baseline go by the
// route, so the calls are kept and judged again when it changes.
import { outerRoutesOf, routeOf, type Request } from '../../requests/request';
import type { Settings } from '../../rules/settings';
import type { CallPath } from '../../stack/call-path';
import { addToLog, createCallLog, type Calls } from '../../watch/call-log';
import { judgeNow } from '../../watch/judge';
import { countRequests } from '../../watch/request-log';
import { createWatch, type Watch } from '../../watch/watch';
import type { Journal } from './journal';

/** What the requests of one program have in common. */
export interface Program {
  id: number;
  settings: Settings;
  /** When its first request began. */
  startedAt: number;
}

export function createServedRequest(request: Request, id: number, program: Program, journal: Journal) {
  const { settings } = program;
  const kept = createCallLog();
  const paths = new Set<CallPath>();
  let unjudged: Calls[] = [];
  let guesses: Calls[] = [];
  let judged: { watch: Watch; standIn: Request; routes: string } | undefined;
  let written: string | undefined;

  /** Counting a request fixes its name, so a copy is counted. */
  function startOver(routes: string) {
    const standIn = { ...request };
    const watch = { ...createWatch(settings, globalThis), startedAt: program.startedAt };
    watch.requests.countsEarly = true;
    watch.requests.open.push(standIn);
    countRequests(watch.requests);
    unjudged = [...(kept.items as Calls[]), ...guesses];
    return { watch, standIn, routes };
  }

  function judge(routes: string): Watch {
    if (judged?.routes !== routes) judged = startOver(routes);
    const { watch, standIn } = judged;
    for (const calls of unjudged.splice(0)) watch.log.items.push({ ...calls, request: standIn });
    judgeNow(watch);
    return watch;
  }

  return {
    request,
    hasSeen: (path: CallPath): boolean => paths.has(path),

    add(calls: Calls): void {
      paths.add(calls.path);
      unjudged.push(calls);
      addToLog(kept, { ...calls, targets: [...calls.targets] }, settings.limitsMs);
    },

    /** For the stalls of a hold that is still going on. They take the place of the earlier guesses. */
    guess(stalls: Calls[]): void {
      guesses = stalls;
      judged = written = undefined;
    },

    /** Writes its line, unless nothing has changed. */
    save(): void {
      const route = routeOf(request);
      const routes = [route, ...(outerRoutesOf(request) ?? [])].join('\0');
      const state = `${request.refused} ${routes}`;
      if (state === written && unjudged.length === 0) return;
      written = state;
      const hasCalls = kept.items.length + guesses.length > 0;
      const line = { id, program: program.id, route, refused: request.refused };
      journal.addRequest(line, hasCalls ? judge(routes) : undefined);
    },
  };
}

export type ServedRequest = ReturnType<typeof createServedRequest>;
