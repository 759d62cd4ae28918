// From a call path to the scopes that want to know of it.
import { createBlockingError } from '../finding/blocking-error';
import { reaches } from '../model/severity';
import type { Site } from '../finding/site';
import { addToTally, createTally, findingOf, type Entry } from '../finding/tally';
import { verdictOf } from '../finding/verdict';
import type { Scope } from '../scope/scope';
import { callSafely, type Watch } from './watch';
import type { CallPath } from '../stack/call-path';
import { isAbsolute, relativeTo } from '../support/paths';
import { unwatched } from '../support/privately';
import type { Finding } from '../model/public-types';

/** The monitors that are running and not paused. */
export const monitors = new Set<Watch>();

/** A call that one watch is about to record. */
export interface Sighting {
  watch: Watch;
  site: Site;
  context?: unknown;
}

const NONE: readonly Watch[] = [];

/** Who is told of a call in this scope. Monitors see whatever no block has claimed. */
export function watchesOf(scope: Scope | undefined): readonly Watch[] {
  const own = scope?.watch ? [scope.watch] : NONE;
  return monitors.size === 0 || (scope && scope.kind !== 'test') ? own : [...own, ...monitors];
}

/** Applies the rules, at the call. */
export function sight(watch: Watch, path: CallPath): Sighting | undefined {
  const { site, allowed } = verdictOf(path, watch.settings);
  if (allowed) watch.tally.allowed++;
  if (!site) return undefined;
  const { context } = watch.settings;
  if (!context || site.baselined) return { watch, site };
  return { watch, site, context: unwatched(() => callSafely('context', context, watch.faults)) };
}

export function announce({ settings: { onBlocking }, faults }: Watch, finding: Finding): void {
  if (onBlocking) unwatched(() => callSafely('onBlocking', () => onBlocking(finding), faults));
}

const mayBeFixture = ({ watch, site }: Sighting) => watch.heldBack !== undefined && site.likeFixture;

/** The path or program to show for a call. A path under the root is relative to it. */
function targetOf({ watch, site }: Sighting, args: unknown[] | undefined): string | undefined {
  const target = args && site.path.rule.target?.(args);
  const relative = target && isAbsolute(target) ? relativeTo(watch.settings.root, target) : undefined;
  return relative && !relative.startsWith('..') ? relative : target;
}

export function record(sighting: Sighting, startedAt: number, durationMs: number, args?: unknown[]): void {
  const { watch, site, context } = sighting;
  const target = watch.tally.entries.has(site[watch.tally.key]) ? undefined : targetOf(sighting, args);
  const entry: Entry = { site, count: 1, durationMs, target, context };
  addToTally(watch.tally, entry, Math.max(startedAt - watch.startedAt, 0));
  if (site.baselined) return;
  watch.onEntry?.(entry);
  if (!watch.settings.onBlocking) return;
  const finding = findingOf(entry, watch.realm);
  if (!mayBeFixture(sighting)) announce(watch, finding);
  else if (watch.heldBack!.length < 1000) watch.heldBack!.push(finding);
}

/** Whether `mode: 'throw'` stops this call. */
export function shouldThrow(sighting: Sighting): boolean {
  const { watch, site } = sighting;
  const { mode, failOn } = watch.settings;
  return (
    mode === 'throw' &&
    !site.baselined &&
    !mayBeFixture(sighting) &&
    reaches(watch.tally.score + site.finding.weight, failOn)
  );
}

/** Errors thrown at a call. When one ends a test, the test's full report takes its place. */
export const thrownAtCall = new WeakSet<object>();

export function errorAtCall(sighting: Sighting, durationMs: number, args?: unknown[]): Error {
  const { watch, site, context } = sighting;
  const tally = createTally(1);
  addToTally(tally, { site, count: 1, durationMs, target: targetOf(sighting, args), context });
  const error = createBlockingError({ ...watch, tally });
  thrownAtCall.add(error);
  return error;
}
