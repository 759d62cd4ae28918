// Whose code was running when, since the loop last turned. A profile has only times and stacks.
import { createHook } from 'node:async_hooks';
import { isInCall, onCallChange } from '../calls/watch-call';
import { currentRequest, isAnyServed, onRequestChange, type Request } from '../requests/request';
import type { Scope } from '../scope/ownership';
import { currentScope, isTracking, onScopeChange, onTrackingChange } from '../scope/scope';
import { now } from '../support/builtins';
import { isOwnWork, onOwnWorkChange } from '../support/own-work';

export interface Owner {
  from: number;
  scope: Scope | undefined;
  request: Request | undefined;
  /** Own work, or a wrapped call, which is a finding of its own. */
  isExcused: boolean;
}

/** Finer than any sample, and coarse enough to bound the list. */
const GRAIN_MS = 0.25;
let owners: Owner[] = [];
/** The owners of callbacks that have called another one synchronously. */
const interrupted: (Owner | undefined)[] = [];

function handOver(scope: Scope | undefined, request: Request | undefined, isExcused: boolean): void {
  const last = owners.at(-1);
  if (last && last.scope === scope && last.request === request && last.isExcused === isExcused) return;
  const time = now();
  const from = last && time - last.from < GRAIN_MS ? owners.pop()!.from : time;
  owners.push({ from, scope, request, isExcused });
}

const note = () => handOver(currentScope(), currentRequest(), isOwnWork || isInCall());

const hook = createHook({
  before() {
    interrupted.push(interrupted.length > 0 ? owners.at(-1) : undefined);
    note();
  },
  after() {
    const outer = interrupted.pop();
    if (outer) handOver(outer.scope, outer.request, outer.isExcused);
  },
});
let isHooked = false;

/** With one untracked scope and no request there is nobody to tell apart, and promises stay fast without the hook. */
function setHook(on: boolean): void {
  if (on === isHooked) return;
  isHooked = on;
  interrupted.length = 0;
  if (on) hook.enable();
  else hook.disable();
}

function update(): void {
  setHook(isTracking() || isAnyServed());
  note();
}

/** Gives the function that stops it. */
export function followOwners(): () => void {
  const stops = [
    ...[onTrackingChange, onRequestChange].map((listen) => listen(update)),
    ...[onScopeChange, onOwnWorkChange, onCallChange].map((listen) => listen(note)),
  ];
  update();
  return () => {
    for (const stop of stops) stop();
    setHook(false);
    owners = [];
  };
}

/** The oldest first. Later changes leave the list as it is. */
export const ownersSoFar = (): Owner[] => owners.slice();

export function forgetOwners(): void {
  owners = [];
  note();
}
