// Whose code runs when. Stalls and measurements both cut the loop's time by it.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import type { Request } from '../requests/request';
import type { Scope } from '../scope/ownership';
import { createTurnCounter } from './turns';

/** What the running code belongs to. */
export interface Running {
  scope: Scope | undefined;
  request: Request | undefined;
  /** loopguard's own work, or a callback that the user gave it. */
  isOwnWork: boolean;
  /** A wrapped call, which is a finding of its own. */
  isInCall: boolean;
}

/** A time during which one thing runs. It lasts until the next begins. */
export interface Stretch extends Running {
  from: number;
  /** No callback is running, and the other fields are those of the last one. Only `exact` followers learn of this. */
  isIdle: boolean;
  /** Stretches with the same number had no turn of the loop between them. It stands still without an `exact` follower. */
  turn: number;
}

export interface TimelineSource {
  now: () => number;
  whoRuns: () => Running;
  /** Whether two callbacks can belong to different things. If not, promises stay fast without an async hook. */
  callbacksDiffer: () => boolean;
  /** Tells of changes within a callback. Gives the function that stops that. */
  onChange: (listener: () => void) => () => void;
}

export interface Follower {
  onStretch: (stretch: Stretch) => void;
  /** It wants the start and the end of each callback. */
  exact?: boolean;
}

const isSame = (a: Running, b: Running) =>
  a.scope === b.scope && a.request === b.request && a.isOwnWork === b.isOwnWork && a.isInCall === b.isInCall;

export function createTimeline({ now, whoRuns, callbacksDiffer, onChange }: TimelineSource) {
  const turns = createTurnCounter();
  /** What ran in the callbacks that have called another one synchronously. */
  const interrupted: (Running | undefined)[] = [];
  let followers: Follower[] = [];
  let isExact = false;
  let isHooked = false;
  let current: Stretch | undefined;
  let stopListening: (() => void) | undefined;

  function handOver(running: Running, isIdle: boolean): void {
    const turn = turns.count();
    if (current && isSame(current, running) && current.isIdle === isIdle && current.turn === turn) return;
    const { scope, request, isOwnWork, isInCall } = running;
    current = { scope, request, isOwnWork, isInCall, isIdle, turn, from: now() };
    for (const { onStretch } of followers) onStretch(current);
  }

  const hook = createHook({
    before() {
      const isOutermost = interrupted.length === 0;
      interrupted.push(isOutermost ? undefined : current);
      if (isOutermost && isExact) turns.noteCallback(executionAsyncResource());
      handOver(whoRuns(), false);
    },
    after() {
      const outer = interrupted.pop();
      if (outer) handOver(outer, false);
      else if (isExact && current) handOver(current, true);
    },
  });

  function setHook(on: boolean): void {
    if (on === isHooked) return;
    isHooked = on;
    interrupted.length = 0;
    if (on) hook.enable();
    else hook.disable();
  }

  function update(): void {
    setHook(isExact || callbacksDiffer());
    handOver(whoRuns(), false);
  }

  function setFollowers(next: Follower[]): void {
    followers = next;
    const wasExact = isExact;
    isExact = followers.some(({ exact }) => exact);
    if (isExact && !wasExact) turns.reset();
    current = undefined;
    if (followers.length > 0) {
      stopListening ??= onChange(update);
      return update();
    }
    stopListening?.();
    stopListening = undefined;
    setHook(false);
  }

  return {
    /** Tells of the present stretch, and of each later one as it begins. Gives the function that stops that. */
    follow(follower: Follower): () => void {
      setFollowers([...followers, follower]);
      return () => {
        // So that it learns when the last stretch ended.
        setFollowers(followers);
        setFollowers(followers.filter((other) => other !== follower));
      };
    },
  };
}

export type Timeline = ReturnType<typeof createTimeline>;
