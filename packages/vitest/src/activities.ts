// Tells the watch for hangs what is running. Vitest announces no hooks, so they are the time around a body or a child.
import type { FileGuard } from '@loopguard/core/worker';
import type { RunnerTask } from 'vitest';
import { fullNameOf, isConcurrent, parentOf } from './internals';

type Hangs = FileGuard['hangs'];

interface Running {
  hangs: Hangs;
  phase: 'before' | 'body' | 'after';
  children: Set<RunnerTask>;
  concurrent: boolean;
  describe(): string | undefined;
}

const running = new WeakMap<RunnerTask, Running>();

/** No hook of the runner follows a test that skips itself. */
const hasSkipped = (task: RunnerTask) => task.result?.state === 'skip';

function describe(task: RunnerTask, name: string, { phase, children }: Running): string | undefined {
  if (task.type === 'test') {
    if (hasSkipped(task)) return undefined;
    if (phase === 'body') return `the test "${name}"`;
    const isAfter = phase === 'after' || task.result?.state === 'fail';
    return `${isAfter ? 'an afterEach hook or a clean-up' : 'a beforeEach hook'} of the test "${name}"`;
  }
  for (const child of children) if (!hasSkipped(child)) return undefined;
  const hook = phase === 'before' ? 'a beforeAll hook' : 'an afterAll hook';
  return task.file === task ? hook : `${hook} of "${name}"`;
}

export function beginActivity(hangs: Hangs, task: RunnerTask): void {
  let name: string | undefined;
  const activity: Running = {
    hangs,
    phase: 'before',
    children: new Set(),
    concurrent: isConcurrent(task),
    describe: () => describe(task, (name ??= fullNameOf(task)), activity),
  };
  const parent = running.get(parentOf(task));
  if (parent) {
    parent.phase = 'after';
    for (const child of parent.children) if (hasSkipped(child)) finishActivity(child);
    parent.children.add(task);
  }
  running.set(task, activity);
  hangs.begin(activity);
}

export function enterPhase(test: RunnerTask, phase: Running['phase']): void {
  const activity = running.get(test);
  if (!activity || activity.phase === phase) return;
  activity.phase = phase;
  activity.hangs.begin(activity);
}

export function finishActivity(task: RunnerTask): void {
  const activity = running.get(task);
  running.delete(task);
  running.get(parentOf(task))?.children.delete(task);
  activity?.hangs.finish(activity);
}
