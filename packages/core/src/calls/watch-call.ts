import type { BlockingRule } from '../catalogue/catalogue';
import type { AnyFunction } from '../patch/registry';
import { currentScope } from '../scope/scope';
import { callSafely, type Watch } from '../watch/watch';
import { callPathOf } from '../stack/call-path';
import { isFromCallback } from './callback';
import { captureStack } from '../stack/capture';
import { isExemptCall } from '../stack/exempt';
import { now } from '../support/builtins';
import { unwatched } from '../support/privately';
import { callTime } from '../detect/call-time';
import { errorAtCall, record, shouldThrow, sight, watchesOf, type Sighting } from '../watch/record-call';

/** The wrapped call that is in progress. */
let outer: { rule: BlockingRule; args: unknown[] } | undefined;

function blocks({ when, marked, api }: BlockingRule, args: unknown[], watch: Watch): unknown {
  if (!when) return true;
  return marked ? unwatched(() => callSafely(`when (${api})`, () => when(args), watch.faults)) : when(args);
}

function sightingsOf(rule: BlockingRule, watches: readonly Watch[]): Sighting[] {
  const sightings: Sighting[] = [];
  const sites = captureStack(watchCall);
  if (!sites) return sightings;
  const path = callPathOf(rule, sites);
  if ((path.exempt ??= isExemptCall(path.frames))) return sightings;
  if (outer && !isFromCallback(path.frames, { marked: !!outer.rule.marked, args: outer.args }))
    return sightings;
  for (const watch of watches) {
    const sighting = sight(watch, path);
    if (sighting) sightings.push(sighting);
  }
  return sightings;
}

/** Makes a wrapped call and records it. Stacks know this function by its name. */
export function watchCall(
  rule: BlockingRule,
  original: AnyFunction,
  self: unknown,
  args: unknown[],
): unknown {
  const watches = outer && !outer.rule.runsCallbacks ? [] : watchesOf(currentScope());
  watches[0]?.onProbe?.();
  if (!watches[0] || watches[0].onProbe) return Reflect.apply(original, self, args);
  const blocking = blocks(rule, args, watches[0]);
  // A marked function that does not block this time may still call something that does.
  if (!blocking && rule.marked) return Reflect.apply(original, self, args);
  const sightings = blocking ? sightingsOf(rule, watches) : [];
  const stopped = sightings.find(shouldThrow);
  if (stopped) {
    record(stopped, now(), 0, args);
    throw errorAtCall(stopped, 0, args);
  }

  const enclosing = outer;
  outer = { rule, args };
  if (!enclosing) callTime.begin?.();
  const startedAt = sightings.length > 0 ? now() : 0;
  try {
    return Reflect.apply(original, self, args);
  } finally {
    const durationMs = sightings.length > 0 ? now() - startedAt : 0;
    if (!enclosing) callTime.end?.();
    outer = enclosing;
    for (const sighting of sightings) record(sighting, startedAt, durationMs, args);
  }
}
