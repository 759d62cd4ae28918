// This thread's bursts of clock reads, and how those that were busy-waits reach the watches.
import { BUSY_WAIT } from '../catalogue/catalogue';
import { requests } from '../requests/request';
import { scopes } from '../scope/scope';
import { callPathOf } from '../stack/call-path';
import { captureStack } from '../stack/capture';
import { now, queueMicrotask } from '../support/builtins';
import { notices } from '../support/notices';
import { isOwnWork, withRealFs } from '../support/own-work';
import { cpuTime } from '../support/thread-time';
import { oneCall } from '../watch/call-log';
import { isInCallback } from '../watch/callbacks';
import { recordSuspicion } from '../watch/record';
import { openWatches, watchesOf, watchOf } from '../watch/watches';
import { createBursts, type Burst } from './bursts';
import { waitsAmong } from './waits';

function record({ scope, request, startedAt, checkedAt, paths }: Burst): Error | undefined {
  const errors = watchesOf(scope).map((watch) =>
    recordSuspicion(watch, () => {
      const waits = waitsAmong(paths);
      if (waits.length > 0) watch.log.waits = [...watch.log.waits.slice(-99), [startedAt, checkedAt]];
      return waits.map(({ path, ms }) => oneCall(path, request, startedAt, ms));
    }),
  );
  return errors.find(Boolean);
}

const bursts = createBursts({
  now,
  cpuTime,
  currentScope: scopes.current,
  currentRequest: requests.current,
  onInterruption(end) {
    queueMicrotask(end);
    return scopes.onChange(end);
  },
  takeStack({ request }) {
    if (request) requests.noteAppContext(request);
    return captureStack(onManyClockReads);
  },
  pathOf: (sites) => callPathOf(BUSY_WAIT, sites),
  mustStop: ({ scope, paths }) =>
    watchOf(scope)?.settings.mode === 'throw' && withRealFs(() => waitsAmong(paths)).length > 0,
  record,
});

export const endLongBurst = bursts.endIfLong;

export function onManyClockReads(): void {
  if (openWatches === 0 || isOwnWork || isInCallback()) return;
  let verdict: Error | void = undefined;
  try {
    verdict = bursts.check();
  } catch (error) {
    notices.swallow('looking for a busy-wait', error);
  }
  if (verdict) throw verdict;
}
