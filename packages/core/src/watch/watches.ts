// The watches that are open, and which of them are told of the running code.
import { followRequests } from '../requests/request';
import { UNOWNED, type Scope } from '../scope/ownership';
import type { Watch } from './watch';

const byScope = new WeakMap<Scope, readonly [Watch]>();
const monitors = new Set<Watch>();
const NONE: readonly Watch[] = [];

/** How many tests, blocks and monitors record calls. At 0 a wrapper does nothing. */
export let openWatches = 0;

function count(change: number): void {
  if (change === 0) return;
  if (openWatches === 0 || openWatches + change === 0) followRequests(openWatches === 0);
  openWatches += change;
}

export const watchOf = (scope: Scope | undefined): Watch | undefined => scope && byScope.get(scope)?.[0];

/** Gives a scope its watch, or takes it away. */
export function setWatch(scope: Scope, watch: Watch | undefined): void {
  // No call is unowned unless other scopes are open.
  if (scope !== UNOWNED) count(Number(watch !== undefined) - Number(byScope.has(scope)));
  if (watch) byScope.set(scope, [watch]);
  else byScope.delete(scope);
}

export const isMonitoring = (watch: Watch): boolean => monitors.has(watch);

export function setMonitoring(watch: Watch, on: boolean): void {
  count(Number(on) - Number(monitors.has(watch)));
  if (on) monitors.add(watch);
  else monitors.delete(watch);
}

/** Who is told of a call in this scope. Monitors see whatever no block has claimed. */
export function watchesOf(scope: Scope | undefined): readonly Watch[] {
  const own = (scope && byScope.get(scope)) ?? NONE;
  return monitors.size === 0 || (scope && scope.kind !== 'test') ? own : [...own, ...monitors];
}
