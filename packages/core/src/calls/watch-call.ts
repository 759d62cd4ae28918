import type { BlockingRule } from '../catalogue/catalogue';
import { REPORT_ENV } from '../model/environment';
import type { AnyFunction } from '../patch/registry';
import { requests } from '../requests/request';
import { allowedAnywhereUnderMs } from '../rules/quick-queries';
import { scopes } from '../scope/scope';
import { callPathAbove, type CallPath } from '../stack/call-path';
import { isExemptCall } from '../stack/exempt';
import { now } from '../support/builtins';
import { messageOf } from '../support/errors';
import { notices } from '../support/notices';
import { setOwnWork } from '../support/own-work';
import { createSignal } from '../support/signal';
import { threadTime } from '../support/thread-time';
import { addContext, errorAtCall, isThrownAtCall, judgesAtOnce } from '../watch/at-once';
import { oneCall, type Calls } from '../watch/call-log';
import { callSafely } from '../watch/callbacks';
import { recordCall } from '../watch/record';
import type { Watch } from '../watch/watch';
import { watchesOf } from '../watch/watches';
import { createCallTimer, FINEST_PRECISION_MS, precisionFor, type CallTime, type Timing } from './call-timer';
import { isFromCallback } from './callback';
import { describeQuery } from './sqlite/queries';

/**
 * The wrapped call that is running. If this stayed set, it would hide every later call. A stack can overflow at any
 * function call, ours too, so it is set by plain assignments inside the `try` that undoes them.
 */
const inProgress = {
  call: undefined as { rule: BlockingRule; args: unknown[] } | undefined,
  /** The time spent on recording calls that the callbacks of other calls made, which is no part of those. */
  ownMs: 0,
  ownFrom: 0,
};

const change = createSignal();
/** Told when the outermost wrapped call begins and ends. */
export const onCallChange = change.listen;
export const isInCall = (): boolean => inProgress.call !== undefined;

function blocks({ when, marked, api }: BlockingRule, args: unknown[], watch: Watch): unknown {
  if (!when) return true;
  return marked ? callSafely(`when (${api})`, () => when(args), watch.faults) : when(args);
}

function canBeFinding(path: CallPath): boolean {
  if ((path.exempt ??= isExemptCall(path.frames))) return false;
  const outer = inProgress.call;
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

const timer = createCallTimer(now, threadTime);
const isReported = Boolean(process.env[REPORT_ENV]);

/** Only a ranking, or an `underMs`, is worth the system calls that tell a wait for a core. */
function startTiming(watches: readonly Watch[]): Timing | undefined {
  let precisionMs = isReported ? FINEST_PRECISION_MS : Infinity;
  for (const { settings } of watches) {
    if (settings.collecting) precisionMs = FINEST_PRECISION_MS;
    else if (settings.limitsMs.length > 0)
      precisionMs = Math.min(precisionMs, precisionFor(settings.limitsMs));
  }
  return precisionMs < Infinity ? timer.start(precisionMs) : undefined;
}

/** Under this time a call needs no stack. A report tells exactly which option hid each call, and so needs them all. */
function quickUnderMsOf(rule: BlockingRule, watches: readonly Watch[]): number {
  if (!rule.isQuery || isReported) return 0;
  let ms = Infinity;
  for (const { settings } of watches) {
    if (settings.collecting || judgesAtOnce(settings)) return 0;
    ms = Math.min(ms, allowedAnywhereUnderMs(rule, settings));
  }
  return ms;
}

/** For a call that was made with no stack taken. Its callers are still there. */
function beginLate(rule: BlockingRule, self: unknown, args: unknown[], watches: readonly Watch[]): Calls[] {
  try {
    beginOwnWork();
    const path = callPathAbove(rule, watchCall);
    return path && canBeFinding(path) ? begin(path, self, args, watches) : [];
  } finally {
    endOwnWork();
  }
}

/** When a call began. */
interface Start {
  at: number;
  ownMs: number;
  timing: Timing | undefined;
}

function timeSince({ at, ownMs, timing }: Start, rule: BlockingRule): CallTime {
  const wallMs = now() - at - (inProgress.ownMs - ownMs);
  return timing ? timer.stop(timing, wallMs, !!rule.isQuery) : { ms: wallMs, measuredMs: wallMs };
}

function end(calls: Calls[], watches: readonly Watch[], { at }: Start, { ms, measuredMs }: CallTime): void {
  try {
    beginOwnWork();
    for (let index = 0; index < calls.length; index++) {
      const call = calls[index]!;
      call.startedAt = at;
      call.durationMs = call.longestMs = ms;
      call.measuredMs = measuredMs;
      recordCall(watches[index]!, call);
    }
  } finally {
    endOwnWork();
  }
}

// Two functions in place of `asOwnWork`, since each frame between the call and the capture slows the capture.
function beginOwnWork(): void {
  if (inProgress.call) inProgress.ownFrom = now();
  setOwnWork(true);
}

function endOwnWork(): void {
  setOwnWork(false);
  if (inProgress.call) inProgress.ownMs += now() - inProgress.ownFrom;
}

/** Makes a wrapped call and records it. Stacks know this function by its name. */
export function watchCall(
  rule: BlockingRule,
  original: AnyFunction,
  self: unknown,
  args: unknown[],
): unknown {
  const outer = inProgress.call;
  const watches = outer && !outer.rule.runsCallbacks ? [] : watchesOf(scopes.current());
  if (!watches[0]) return Reflect.apply(original, self, args);
  const blocking = blocks(rule, args, watches[0]);
  // A marked function that does not block this time may still call something that does.
  if (!blocking && rule.marked) return Reflect.apply(original, self, args);
  let calls: Calls[] | undefined;
  let quickUnderMs = 0;
  try {
    beginOwnWork();
    if (blocking && !outer) quickUnderMs = quickUnderMsOf(rule, watches);
    const path = blocking && quickUnderMs === 0 ? callPathAbove(rule, watchCall) : undefined;
    if (path && canBeFinding(path)) calls = begin(path, self, args, watches);
  } catch (error) {
    if (isThrownAtCall(error)) throw error;
    swallow(error);
  } finally {
    endOwnWork();
  }

  let start: Start | undefined;
  try {
    inProgress.call = { rule, args };
    if (!outer) change.emit();
    if (calls || quickUnderMs > 0)
      start = {
        timing: startTiming(watches),
        ownMs: inProgress.ownMs,
        at: now(),
      };
    return Reflect.apply(original, self, args);
  } finally {
    inProgress.call = outer;
    try {
      if (!outer) change.emit();
      if (start) {
        const time = timeSince(start, rule);
        if (time.measuredMs < quickUnderMs) for (const { tally } of watches) tally.hidden.allow++;
        else end(calls ?? beginLate(rule, self, args, watches), watches, start, time);
      }
    } catch (error) {
      swallow(error);
    }
  }
}
