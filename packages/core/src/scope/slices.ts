// Cuts the loop's time into slices, each with the scope whose code was running.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { now } from '../support/builtins';
import { own } from '../support/privately';
import { currentScope, isTracking, scopeListeners, trackingListeners, type Scope } from './scope';

/** Slices with the same `turn` had no turn of the loop between them. */
export type SliceListener = (owner: Scope | undefined, from: number, to: number, turn: number) => void;

const listeners = new Set<SliceListener>();
const microtasks = new WeakSet<object>();
/** The owners of callbacks that have called another one synchronously. */
const interrupted: (Scope | undefined)[] = [];
let owner: Scope | undefined;
let since = 0;
let turn = 0;

function handOver(next: Scope | undefined): void {
  const time = now();
  for (const listener of listeners) listener(owner, since, time, turn);
  owner = next;
  since = time;
}

/** Ends the running slice, so that listeners are up to date. */
export const cutSlice = (): void => handOver(own.busy ? undefined : currentScope());

// With one untracked scope there is nobody to tell apart, and promises stay fast without these hooks.
const hook = createHook({
  init(_id, type, _trigger, resource) {
    if (type === 'TickObject' || type === 'Microtask') microtasks.add(resource);
  },
  before() {
    const isOutermost = interrupted.length === 0;
    interrupted.push(isOutermost ? undefined : owner);
    cutSlice();
    const resource = executionAsyncResource();
    if (isOutermost && !('then' in resource) && !microtasks.has(resource)) turn++;
  },
  after: () => handOver(interrupted.pop()),
});

function updateHook(): void {
  if (listeners.size > 0 && isTracking()) hook.enable();
  else {
    hook.disable();
    interrupted.length = 0;
  }
}

/** Gives the function that stops listening. */
export function listenToSlices(listener: SliceListener): () => void {
  cutSlice();
  listeners.add(listener);
  scopeListeners.add(cutSlice);
  trackingListeners.add(updateHook);
  own.onChange = cutSlice;
  updateHook();
  return () => {
    listeners.delete(listener);
    updateHook();
    if (listeners.size > 0) return;
    scopeListeners.delete(cutSlice);
    own.onChange = owner = undefined;
  };
}
