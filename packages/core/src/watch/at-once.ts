// The three options that cannot wait for the end of a test: `mode: 'throw'`, `context` and `onBlocking`.
import { createBlockingError } from '../finding/blocking-error';
import { knownFromOthers } from '../finding/known';
import { addToTally, createTally, findingOf, type Entry } from '../finding/tally';
import type { Finding } from '../model/public-types';
import { reaches } from '../model/severity';
import type { Settings } from '../rules/settings';
import { withParsing } from '../source/ask';
import { isProject } from '../stack/frame';
import { placeOf } from '../stack/original';
import { withRealFs } from '../support/own-work';
import type { Calls } from './call-log';
import { callSafely, notify } from './callbacks';
import { entryOf } from './entry';
import type { Watch } from './watch';

export const judgesAtOnce = ({ mode, context, onBlocking }: Settings): boolean =>
  mode === 'throw' || context !== undefined || onBlocking !== undefined;

/** Gives nothing for a call that a rule or the baseline hides. */
function judgeOne(watch: Watch, calls: Calls): { entry: Entry; mayBeFixture: boolean } | undefined {
  const { settings, isMonitor, heldBackFindings } = watch;
  if (calls.isAdvisory) return undefined;
  return withRealFs(() =>
    withParsing(isMonitor ? 'if-needed' : 'here', () => {
      const entry = entryOf(calls, settings);
      if (typeof entry === 'string' || entry.baselined) return undefined;
      const frames = heldBackFindings
        ? calls.path.frames.filter(isProject).slice(0, settings.stackDepth)
        : [];
      return { entry, mayBeFixture: frames.some((frame) => placeOf(frame).mayBeFixture) };
    }),
  );
}

export function addContext(watch: Watch, call: Calls): void {
  const { context } = watch.settings;
  // Before it is made, a call may prove too slow for any rule with `underMs`.
  if (context && judgeOne(watch, { ...call, measuredMs: call.measuredMs || Infinity }))
    call.context = callSafely('context', context, watch.faults);
}

const thrown = new WeakSet<object>();

/** Whether `mode: 'throw'` raised this error, which the test's full report repeats. */
export const isThrownAtCall = (error: unknown): boolean => thrown.has(error as object);

/** The error with which `mode: 'throw'` stops this call, if it does. */
export function errorAtCall(watch: Watch, call: Calls): Error | undefined {
  const judged = watch.settings.mode === 'throw' ? judgeOne(watch, call) : undefined;
  if (!judged) return undefined;
  // Middleware runs before its route is chosen. The end of the test judges the call by the final one.
  if (call.request && knownFromOthers(judged.entry, watch.settings).length > 0) return undefined;
  watch.runningScore += judged.entry.site.finding.weight;
  if (judged.mayBeFixture || !reaches(watch.runningScore, watch.settings.failOn)) return undefined;
  const tally = createTally(1);
  addToTally(tally, judged.entry);
  const error = createBlockingError({ ...watch, tally });
  thrown.add(error);
  return error;
}

export function tell({ settings: { onBlocking }, faults }: Watch, finding: Finding): void {
  if (onBlocking) notify('onBlocking', () => onBlocking(finding), faults);
}

export function announce(watch: Watch, call: Calls): void {
  const judged = watch.settings.onBlocking && judgeOne(watch, call);
  if (!judged) return;
  const finding = findingOf(judged.entry, watch.realm);
  if (!judged.mayBeFixture) tell(watch, finding);
  else if (watch.heldBackFindings!.length < 1000) watch.heldBackFindings!.push(finding);
}

/** For a stall or a busy-wait, which is known only when it is over. The callbacks still get its request's trace. */
export function announceLate(watch: Watch, call: Calls): void {
  function run(): void {
    addContext(watch, call);
    announce(watch, call);
  }
  if (call.request?.inAppContext) call.request.inAppContext(run);
  else run();
}
