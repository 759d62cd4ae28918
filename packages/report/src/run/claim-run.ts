const CLAIMED = Symbol.for('loopguard.claimedRuns');

/**
 * True for the first reporter that asks, given an object that the runner passes to every reporter of one run.
 * The set is global because two reporters may come from different builds of this module.
 */
export function claimRun(run: object): boolean {
  const claimed = ((globalThis as { [CLAIMED]?: WeakSet<object> })[CLAIMED] ??= new WeakSet());
  if (claimed.has(run)) return false;
  claimed.add(run);
  return true;
}
