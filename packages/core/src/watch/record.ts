// Keeps calls and requests for later. Memory is bounded by judging the oldest early when there are very many.
import type { Request } from '../requests/request';
import { scopes } from '../scope/scope';
import { withRealFs } from '../support/own-work';
import { addContext, announce, errorAtCall, judgesAtOnce } from './at-once';
import { addToLog, type Calls, type Suspicion } from './call-log';
import { judgeNow } from './judge';
import { countRequests } from './request-log';
import type { Watch } from './watch';
import { watchesOf, watchOf } from './watches';

const MAX_WAITING = 5000;
/** Few, so that no one call waits long. */
const JUDGED_EARLY = 50;

function makeRoom(watch: Watch): void {
  if (watch.log.items.length > MAX_WAITING) judgeNow(watch, (_, done) => done < JUDGED_EARLY);
}

export function recordCall(watch: Watch, call: Calls): void {
  addToLog(watch.log, call, watch.settings.limitsMs);
  if (watch.settings.onBlocking) announce(watch, call);
  watch.onRecord?.();
  makeRoom(watch);
}

/** Gives an error if it proves to be something that `mode: 'throw'` stops. */
export function recordSuspicion(watch: Watch, suspicion: Suspicion): Error | undefined {
  if (watch.isMonitor || !judgesAtOnce(watch.settings)) {
    watch.log.items.push(suspicion);
    watch.onRecord?.();
    makeRoom(watch);
    return undefined;
  }
  let error: Error | undefined;
  for (const call of withRealFs(suspicion)) {
    addContext(watch, call);
    error ??= errorAtCall(watch, call);
    recordCall(watch, call);
  }
  return error;
}

/** A request counts for the test around an assertion too, but not where calls are allowed or only measured. */
export function recordRequest(request: Request): void {
  let scope = scopes.current();
  while (scope?.kind === 'expect' && watchOf(scope.parent)) scope = scope.parent;
  for (const watch of watchesOf(scope)) {
    const { open } = watch.requests;
    if (open.push(request) <= 4 * MAX_WAITING) continue;
    judgeNow(watch);
    countRequests(watch.requests, (_, index) => index < 10 * JUDGED_EARLY);
  }
}
