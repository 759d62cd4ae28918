// Judges a monitor's calls between the server's own work, a few milliseconds at a time.
import { Unanswered, withParsing } from '../../source/ask';
import { clearInterval, now, setInterval } from '../../support/builtins';
import { notices } from '../../support/notices';
import { ownRequire } from '../../support/own-require';
import { asOwnWork, withRealFs } from '../../support/own-work';
import { judgeWhile } from '../../watch/judge';
import { countRequests } from '../../watch/request-log';
import type { Watch } from '../../watch/watch';

const EVERY_MS = 20;
const SLICE_MS = 2;
/** How long a call waits for its request to end, and with that for its route. */
const ROUTE_WAIT_MS = 1000;
/** A request that is still open by then, such as a stream of events, is counted as it stands. */
const LONGEST_REQUEST_MS = 10_000;

export function createIdleJudge(watch: Watch) {
  let timer: NodeJS.Timeout | undefined;
  let isWaiting = false;

  function judgeSome(): void {
    const startedAt = now();
    withParsing('elsewhere', () =>
      judgeWhile(watch, (next) => {
        const isEarly = typeof next !== 'function' && next.request && next.request.endedAt === undefined;
        return now() - startedAt < SLICE_MS && !(isEarly && startedAt - next.startedAt < ROUTE_WAIT_MS);
      }),
    );
    countRequests(
      watch.requests,
      (request) => request.endedAt !== undefined || startedAt - request.startedAt > LONGEST_REQUEST_MS,
    );
  }

  function tick(): void {
    if (isWaiting || (watch.log.items.length === 0 && watch.requests.open.length === 0)) return;
    try {
      asOwnWork(judgeSome);
    } catch (error) {
      if (!(error instanceof Unanswered)) return notices.swallow('judging a call', error);
      isWaiting = true;
      void error.answered.then(() => ((isWaiting = false), tick()));
    }
  }

  return {
    start(): void {
      // Now, and not while the first request waits.
      withRealFs(() =>
        ['picocolors', 'picomatch', 'stack-utils', 'node:worker_threads'].forEach(
          (name) => void ownRequire(name),
        ),
      );
      timer = setInterval(tick, EVERY_MS).unref();
    },
    stop(): void {
      clearInterval(timer);
    },
  };
}
