import type { BlockingRule } from '../catalogue/catalogue';
import { REPORT_ENV } from '../model/environment';
import type { AnyFunction } from '../patch/registry';
import { requests } from '../requests/request';
import { scopes } from '../scope/scope';
import { callPathAbove, type CallPath } from '../stack/call-path';
import { isExemptCall } from '../stack/exempt';
import { now } from '../support/builtins';
import { messageOf } from '../support/errors';
import { notices } from '../support/notices';
import { setOwnWork } from '../support/own-work';
import { createSignal } from '../support/signal';
import { scheduledMs, threadTime } from '../support/thread-time';
import { addContext, errorAtCall, isThrownAtCall, judgesAtOnce } from '../watch/at-once';
import { oneCall, type Calls } from '../watch/call-log';
import { callSafely } from '../watch/callbacks';
import { recordCall } from '../watch/record';
import type { Watch } from '../watch/watch';
import { watchesOf } from '../watch/watches';
import { isFromCallback } from './callback';
import { withoutDiskWait } from './sqlite/disk-wait';
import { describeQuery } from './sqlite/queries';

/** The wrapped call that is in progress. */
let outer: { rule: BlockingRule; args: unknown[] } | undefined;

const change = createSignal();
/** Told when the outermost wrapped call begins and ends. */
export const onCallChange = change.listen;
export const isInCall = (): boolean => outer !== undefined;

function blocks({ when, marked, api }: BlockingRule, args: unknown[], watch: Watch): unknown {
  if (!when) return true;
  return marked ? callSafely(`when (${api})`, () => when(args), watch.faults) : when(args);
}

function canBeFinding(path: CallPath): boolean {
  if ((path.exempt ??= isExemptCall(path.frames))) return false;
  return !outer || isFromCallback(path.frames, { marked: !!outer.rule.marked, args: outer.args });
}

/** Gives each watch's note of a call that is about to be made. Throws if `mode: 'throw'` stops it. */
function begin(path: CallPath, self: unknown, args: unknown[], watches: readonly Watch[]): Calls[] {
  const calls = watches.map(() => oneCall(path, requests.current(), 0, 0));
  if (path.rule.isQuery) describeQuery(calls, self, args);
  return watches.map((watch, index) => {
    const call = calls[index]!;
    call.targets[0] = path.rule.target?.(args);
    if (!judgesAtOnce(watch.settings)) return call;
    addContext(watch, call);
    const error = errorAtCall(watch, call);
    if (!error) return call;
    recordCall(watch, { ...call, startedAt: now() });
    throw error;
  });
}

function swallow(error: unknown): void {
  // A program that is about to fill its stack may do so here, and then it gets that error from its own next call.
  if (!/call stack size/.test(messageOf(error))) notices.swallow('recording a call', error);
}

function end(
  calls: Calls[],
  watches: readonly Watch[],
  startedAt: number,
  ms: number,
  measuredMs: number,
): void {
  beginOwnWork();
  try {
    for (let index = 0; index < calls.length; index++) {
      const call = calls[index]!;
      call.startedAt = startedAt;
      call.durationMs = call.longestMs = ms;
      call.measuredMs = measuredMs;
      recordCall(watches[index]!, call);
    }
  } catch (error) {
    swallow(error);
  } finally {
    endOwnWork();
  }
}

/** The time spent on recording calls that the callbacks of other calls made, which is no part of those. */
let ownMsInCalls = 0;
let ownFrom = 0;

// A pair and no callback, since every frame between the call and the capture makes the capture slower.
function beginOwnWork(): void {
  if (outer) ownFrom = now();
  setOwnWork(true);
}

function endOwnWork(): void {
  setOwnWork(false);
  if (outer) ownMsInCalls += now() - ownFrom;
}

const isReported = Boolean(process.env[REPORT_ENV]);
/** Leaving out the wait for a core takes system calls. Only a rule's `underMs`, or a ranking, is worth those. */
const isTimed = ({ settings }: Watch) => settings.limitsMs.length > 0 || settings.collecting || isReported;

/** Makes a wrapped call and records it. Stacks know this function by its name. */
export function watchCall(
  rule: BlockingRule,
  original: AnyFunction,
  self: unknown,
  args: unknown[],
): unknown {
  const watches = outer && !outer.rule.runsCallbacks ? [] : watchesOf(scopes.current());
  if (!watches[0]) return Reflect.apply(original, self, args);
  const blocking = blocks(rule, args, watches[0]);
  // A marked function that does not block this time may still call something that does.
  if (!blocking && rule.marked) return Reflect.apply(original, self, args);
  let calls: Calls[] | undefined;
  beginOwnWork();
  try {
    const path = blocking ? callPathAbove(rule, watchCall) : undefined;
    if (path && canBeFinding(path)) calls = begin(path, self, args, watches);
  } catch (error) {
    if (isThrownAtCall(error)) throw error;
    swallow(error);
  } finally {
    endOwnWork();
  }

  const enclosing = outer;
  outer = { rule, args };
  if (!enclosing) change.emit();
  const thread = calls && watches.some(isTimed) ? threadTime() : undefined;
  const ownBefore = ownMsInCalls;
  const startedAt = calls ? now() : 0;
  try {
    return Reflect.apply(original, self, args);
  } finally {
    const ms = calls ? now() - startedAt - (ownMsInCalls - ownBefore) : 0;
    const onLoopMs = thread ? scheduledMs(ms, thread) : ms;
    const measuredMs =
      thread && rule.isQuery && onLoopMs > 1 ? withoutDiskWait(onLoopMs, thread, threadTime()) : onLoopMs;
    outer = enclosing;
    if (!enclosing) change.emit();
    if (calls) end(calls, watches, startedAt, onLoopMs, measuredMs);
  }
}
