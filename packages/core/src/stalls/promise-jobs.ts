// Looks at the stacks of promise jobs during a long hold. They have the callers that wait at an `await`, which the
// profiler's samples lack.
import { STALL } from '../catalogue/catalogue';
import { requests } from '../requests/request';
import { scopes } from '../scope/scope';
import { callPathAbove } from '../stack/call-path';
import { now } from '../support/builtins';
import { safely } from '../support/notices';
import { asOwnWork, isOwnWork } from '../support/own-work';
import type { Watch } from '../watch/watch';
import { watchesOf } from '../watch/watches';
import { createJobStacks } from './job-stacks';
import { isTestsJob, tellsCallsApart } from './separate-holds';
import { createTestTurns } from './test-turns';

/** Looking begins after this part of the stall limit, which is a little more than the time between two heartbeats. */
const PART_OF_LIMIT = 1 / 8;

export function createPromiseJobs() {
  /** For each watch that is followed: how long a hold lasts before its jobs are looked at. */
  const delaysMs = new Map<Watch, number>();
  const stacks = createJobStacks<Watch>();
  const testTurns = createTestTurns({
    createHook: (hooks) => process.getBuiltinModule('node:v8').promiseHooks.createHook(hooks) as () => void,
    clock: now,
    look: () => (isOwnWork ? undefined : safely('looking at a promise job', () => asOwnWork(lookAtJob))),
  });

  function lookAtJob() {
    const [watch] = watchesOf(scopes.current());
    if (!watch || !delaysMs.has(watch)) return undefined;
    const time = now();
    const isDue = stacks.isDue(time, delaysMs.get(watch)!);
    // A test's separate calls must not add up. Inside a request everything adds up, so no stack is needed for that.
    const mayBeTests = tellsCallsApart(watch) && !requests.current();
    const path = isDue || mayBeTests ? callPathAbove(STALL, lookAtJob) : undefined;
    if (!path) return undefined;
    if (isDue) stacks.add(watch, { time, frames: path.frames });
    return mayBeTests
      ? { owner: watch, frames: path.frames, isTests: isTestsJob(path, watch.settings) }
      : undefined;
  }

  return {
    follow(watch: Watch, limitMs: number): void {
      delaysMs.set(watch, limitMs * PART_OF_LIMIT);
      // A promise hook would slow down every promise of a server.
      if (!watch.isMonitor) asOwnWork(() => testTurns.follow(limitMs * PART_OF_LIMIT));
    },

    unfollow(watch: Watch): void {
      delaysMs.delete(watch);
      if (delaysMs.size > 0) return;
      testTurns.stop();
      stacks.forget();
    },

    /** What was seen since the loop last turned. */
    seenFor: (watch: Watch) => ({ turns: testTurns.of(watch), jobs: stacks.of(watch) }),

    /** Call when the loop has turned. */
    forget(): void {
      testTurns.forget();
      stacks.forget();
    },
  };
}

export type PromiseJobs = ReturnType<typeof createPromiseJobs>;
