// The watches that are open, and which of them are told of the running code.
import { requests } from '../requests/request';
import { UNOWNED, type Scope } from '../scope/ownership';
import { forgetCallbacks } from './callbacks';
import type { Watch } from './watch';

const byScope = new WeakMap<Scope, readonly [Watch]>();
const NONE: readonly Watch[] = [];
let monitors = NONE;

/** How many tests, blocks and monitors record calls. At 0 a wrapper does nothing. */
export let openWatches = 0;

function count(change: number): void {
  if (change === 0) return;
  if (openWatches === 0 || openWatches + change === 0) requests.follow(openWatches === 0);
  openWatches += change;
  if (openWatches === 0) forgetCallbacks();
}

/** Has requests followed from now on, for a watch that opens only at the first of them. */
export const keepFollowing = (): void => count(1);

export const watchOf = (scope: Scope | undefined): Watch | undefined => scope && byScope.get(scope)?.[0];

/** Gives a scope its watch, or takes it away. */
export function setWatch(scope: Scope, watch: Watch | undefined): void {
  // No call is unowned unless other scopes are open.
  if (scope !== UNOWNED) count(Number(watch !== undefined) - Number(byScope.has(scope)));
  if (watch) byScope.set(scope, [watch]);
  else byScope.delete(scope);
}

export const isMonitoring = (watch: Watch): boolean => monitors.includes(watch);

export function setMonitoring(watch: Watch, on: boolean): void {
  count(Number(on) - Number(isMonitoring(watch)));
  monitors = [...monitors.filter((other) => other !== watch), ...(on ? [watch] : [])];
}

/** Who is told of a call in this scope. Monitors see whatever no block has claimed. */
export function watchesOf(scope: Scope | undefined): readonly Watch[] {
  if (!scope) return monitors;
  const own = byScope.get(scope) ?? NONE;
  return monitors.length === 0 || scope.kind !== 'test' ? own : [...own, ...monitors];
}
