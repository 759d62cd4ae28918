// Vitest announces no hooks, so they are taken to run in the time around a test's body, or around a suite's children.
import type { FileGuard, HookInfo, RunningHooks } from '@loopguard/core/worker';
import type { RunnerTask } from 'vitest';
import { isConcurrent, parentOf, titlesOf } from './internals';

interface Progress {
  phase: 'before' | 'body' | 'after';
  children: Set<RunnerTask>;
  hooks?: RunningHooks;
}

const running = new WeakMap<RunnerTask, Progress>();

/** No hook of the runner follows a test that skips itself. */
const hasSkipped = (task: RunnerTask) => task.result?.state === 'skip';

function runningHook(task: RunnerTask, { phase, children }: Progress): HookInfo | undefined {
  if (task.type === 'test') {
    if (hasSkipped(task) || phase === 'body') return undefined;
    const isAfter = phase === 'after' || task.result?.state === 'fail';
    return {
      type: isAfter ? 'afterEach' : 'beforeEach',
      titles: titlesOf(task),
      isOfTest: true,
      mayBeCleanUp: isAfter,
    };
  }
  for (const child of children) if (!hasSkipped(child)) return undefined;
  return { type: phase === 'before' ? 'beforeAll' : 'afterAll', titles: titlesOf(task), isOfTest: false };
}

export function beginHooks(file: FileGuard, task: RunnerTask): void {
  const parent = running.get(parentOf(task));
  if (parent) {
    parent.phase = 'after';
    for (const child of parent.children) if (hasSkipped(child)) endHooks(child);
    parent.children.add(task);
  }
  const progress: Progress = { phase: 'before', children: new Set() };
  running.set(task, progress);
  progress.hooks = file.beginHooks(() => runningHook(task, progress), { concurrent: isConcurrent(task) });
}

export const hooksOf = (task: RunnerTask): RunningHooks | undefined => running.get(task)?.hooks;

export function enterPhase(test: RunnerTask, phase: Progress['phase']): void {
  const progress = running.get(test);
  if (!progress || progress.phase === phase) return;
  progress.phase = phase;
  if (phase !== 'body') progress.hooks?.resume();
}

export function endHooks(task: RunnerTask): void {
  const progress = running.get(task);
  running.delete(task);
  running.get(parentOf(task))?.children.delete(task);
  progress?.hooks?.close();
}
