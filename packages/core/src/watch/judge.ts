// From the log to the tally: when a test or block ends, or when a monitor is idle.
import { addToTally } from '../finding/tally';
import { Unanswered, withParsing } from '../source/ask';
import { readingEachOnce } from '../source/current-text';
import { withRealFs } from '../support/own-work';
import { announceLate } from './at-once';
import type { CallLog, Calls } from './call-log';
import { entryOf, nearLimitEntryOf } from './entry';
import { countRequests, noteBlocking } from './request-log';
import type { Watch } from './watch';

function judgeCalls(watch: Watch, calls: Calls): void {
  const { request, isAdvisory } = calls;
  const tally = isAdvisory ? watch.advisories : watch.tally;
  const judged = entryOf(calls, watch.settings);
  if (typeof judged === 'string') {
    const nearLimit = judged === 'allow' && nearLimitEntryOf(calls, watch.settings);
    if (nearLimit) addToTally(watch.advisories, nearLimit);
    tally.hidden[judged] += calls.count;
    return;
  }
  const entry = addToTally(tally, judged, Math.max(calls.startedAt - watch.startedAt, 0));
  if (entry && request) noteBlocking(watch.requests, request, entry, calls.durationMs);
  if (!isAdvisory && !judged.baselined) watch.onEntry?.(judged);
}

type Item = CallLog['items'][number];

/** Judges the oldest items for as long as `goOn` says. Where parsing is done elsewhere, it may throw `Unanswered`. */
export function judgeWhile(watch: Watch, goOn: (next: Item, done: number) => boolean): void {
  const { items, latest } = watch.log;
  if (items.length === 0) return;
  let done = 0;
  const judgeItems = () => {
    try {
      while (done < items.length && goOn(items[done]!, done)) {
        const item = items[done]!;
        if (typeof item === 'function') {
          const found = item();
          items.splice(done, 1, ...found);
          for (const calls of found) announceLate(watch, calls);
          continue;
        }
        judgeCalls(watch, item);
        if (latest.get(item.path) === item) latest.delete(item.path);
        done++;
      }
    } catch (error) {
      // Otherwise the same item would fail again each time.
      if (!(error instanceof Unanswered)) done++;
      throw error;
    } finally {
      items.splice(0, done);
    }
  };
  withRealFs(() => readingEachOnce(judgeItems));
}

/** For when there is no waiting for another thread. */
export function judgeNow(watch: Watch, goOn: Parameters<typeof judgeWhile>[1] = () => true): void {
  withParsing(watch.isMonitor ? 'if-needed' : 'here', () => judgeWhile(watch, goOn));
}

/** For a watch that has ended. */
export function judgeAll(watch: Watch): void {
  judgeNow(watch);
  countRequests(watch.requests);
}
