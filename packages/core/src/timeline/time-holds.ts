import { isWithin, type Scope } from '../scope/ownership';
import type { Stretch, Timeline } from './timeline';

/** Adds up the time that a scope's code spends on the loop, from now until `stop()`. */
export function timeHolds(timeline: Timeline, scope: Scope) {
  let previous: Stretch | undefined;
  let hold = { turn: -1, ms: 0 };
  const total = { blockedMs: 0, longestMs: 0 };

  function onStretch(next: Stretch): void {
    const ended = previous;
    previous = next;
    if (!ended || ended.isIdle || ended.isOwnWork || !isWithin(ended.scope, scope)) return;
    const ms = next.from - ended.from;
    if (hold.turn !== ended.turn) hold = { turn: ended.turn, ms: 0 };
    hold.ms += ms;
    total.blockedMs += ms;
    total.longestMs = Math.max(total.longestMs, hold.ms);
  }

  return Object.assign(total, { stop: timeline.follow({ onStretch, exact: true }) });
}
