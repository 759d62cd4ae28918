// When control comes back to a test during a hold. A profile cannot tell a test's hundred calls from one that awaits
// a hundred steps, but the stack of a promise job can: it has the callers that wait at an `await`.
import type { Frame } from '../stack/frame';

export interface TestTurn {
  /**
   * - `resumed`: test code went on after an `await`, and no function of the application was waiting for it.
   * - `waiting`: other code went on.
   * - `unfollowed`: the same, and from here the jobs were too many to look at each.
   */
  kind: 'resumed' | 'waiting' | 'unfollowed';
  /** When the job began. */
  time: number;
  frames: Frame[];
}

interface Surroundings<Owner> {
  /** As in `v8.promiseHooks`. Gives the function that removes them. */
  createHook: (hooks: Partial<Record<'init' | 'before' | 'after', () => void>>) => () => void;
  clock: () => number;
  /** Looks at the stack of the running job. Gives nothing for a job that is of no interest. */
  look: () => { owner: Owner; frames: Frame[]; isTests: boolean } | undefined;
}

/** A look costs 10 to 20 µs. After so many with no turn of the test, only some jobs get one. */
const MAX_LOOKS = 5000;
const STRIDE = 53;

export function createTestTurns<Owner>({ createHook, clock, look }: Surroundings<Owner>) {
  const turns = new Map<Owner, TestTurn[]>();
  let underWayMs = Infinity;
  let since = 0;
  let jobs = 0;
  /** Set while the running job is still to be looked at. */
  let jobBeganAt: number | undefined;
  let stopTiming: (() => void) | undefined;
  let stopLooking: (() => void) | undefined;

  function restart(time: number): void {
    stopLooking?.();
    stopLooking = jobBeganAt = undefined;
    since = time;
    jobs = 0;
  }

  /** A job has no frames until its code runs, and making a promise is the first that can be seen of that. */
  function init(): void {
    const time = jobBeganAt;
    if (time === undefined) return;
    jobBeganAt = undefined;
    const seen = look();
    if (!seen) return;
    const kind = seen.isTests ? 'resumed' : jobs > MAX_LOOKS ? 'unfollowed' : 'waiting';
    const own = turns.get(seen.owner) ?? [];
    turns.set(seen.owner, own);
    if (kind === 'resumed' || own.at(-1)?.kind !== kind) own.push({ kind, time, frames: seen.frames });
    if (kind === 'resumed') restart(clock());
  }

  function before(): void {
    const time = clock();
    if (time - since < underWayMs || (++jobs > MAX_LOOKS && jobs % STRIDE !== 0)) return;
    jobBeganAt = time;
    stopLooking ??= createHook({ init, after: () => (jobBeganAt = undefined) });
  }

  function forget(): void {
    turns.clear();
    restart(clock());
  }

  return {
    /** Looks at jobs from `ms` after the loop, or a test, last had its turn. */
    follow(ms: number): void {
      underWayMs = Math.min(underWayMs, ms);
      if (stopTiming) return;
      forget();
      stopTiming = createHook({ before });
    },
    /** Those since the loop last turned. */
    of: (owner: Owner): TestTurn[] => turns.get(owner)?.slice() ?? [],
    forget,
    stop(): void {
      stopTiming?.();
      stopTiming = undefined;
      underWayMs = Infinity;
      forget();
    },
  };
}
