// For measureBlocking: cuts the loop's time into slices, each with the scope whose code was running.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import type { Scope } from '../scope/ownership';
import { currentScope, onScopeChange } from '../scope/scope';
import { now } from '../support/builtins';
import { isOwnWork, onOwnWorkChange } from '../support/own-work';

/** Slices with the same `turn` had no turn of the loop between them. */
type SliceListener = (owner: Scope | undefined, ms: number, turn: number) => void;

const listeners = new Set<SliceListener>();
const microtasks = new WeakSet<object>();
/** The owners of callbacks that have called another one synchronously. */
const interrupted: (Scope | undefined)[] = [];
let stops: (() => void)[] = [];
let owner: Scope | undefined;
let since = 0;
let turn = 0;

function handOver(next: Scope | undefined): void {
  const time = now();
  for (const listener of listeners) listener(owner, time - since, turn);
  owner = next;
  since = time;
}

const cutSlice = (): void => handOver(isOwnWork ? undefined : currentScope());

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

/** Gives the function that stops listening. */
export function listenToSlices(listener: SliceListener): () => void {
  cutSlice();
  if (listeners.size === 0) stops = [onScopeChange(cutSlice), onOwnWorkChange(cutSlice)];
  listeners.add(listener);
  hook.enable();
  return () => {
    listeners.delete(listener);
    if (listeners.size > 0) return;
    for (const stop of stops) stop();
    hook.disable();
    interrupted.length = 0;
    owner = undefined;
  };
}
