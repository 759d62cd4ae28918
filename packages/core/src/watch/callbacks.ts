import { context } from '../context/context';
import { messageOf, UsageError } from '../support/errors';
import { asOwnWork } from '../support/own-work';
import { printOnce } from '../support/print';
import { escapeControls } from '../support/text';
import { isThenable } from '../support/thenable';

/** What the user's callbacks have thrown during a test that this can fail. */
export interface Faults {
  errors: Map<string, Error>;
  open: boolean;
}

/** Runs a callback of the user's, unguarded. What it throws or rejects with is reported, and never reaches the call. */
export function callSafely(name: string, callback: () => unknown, faults?: Faults): unknown {
  const report = (cause: unknown) => {
    const fault = new UsageError(`your ${name} callback threw: ${escapeControls(messageOf(cause))}`);
    const frames = (cause as Partial<Error> | undefined)?.stack?.match?.(/^\s+at .*/m)?.[0];
    if (frames) fault.stack += `\n${frames}`;
    // By the time that a promise rejects, the test may be over.
    if (!faults?.open) printOnce(fault.stack!.replace(/^\w+: /, ''));
    else if (!faults.errors.has(name)) faults.errors.set(name, fault);
  };
  try {
    const result = asOwnWork(callback);
    if (isThenable(result)) result.then(undefined, report);
    return result;
  } catch (error) {
    report(error);
    return undefined;
  }
}

const inCallback = context.addSlot<true>();

/** Whether the running code was started by `onBlocking` or `onLag`. What it blocks would otherwise call them again. */
export const isInCallback = (): boolean => inCallback.get() === true;

/** Like `callSafely`, and what the callback goes on to do later is unguarded too. */
export function notify(name: string, callback: () => unknown, faults?: Faults): void {
  callSafely(name, () => inCallback.run(true, callback), faults);
}

/** For when nothing is watched any more. */
export const forgetCallbacks = (): void => inCallback.release();
