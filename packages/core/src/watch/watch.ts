import { createTally, type Entry, type Tally } from '../finding/tally';
import type { Settings } from '../rules/settings';
import { now, type Realm } from '../support/builtins';
import { messageOf, UsageError } from '../support/errors';
import { printOnce } from '../support/print';
import { escapeControls } from '../support/text';
import { isThenable } from '../support/thenable';
import type { Finding } from '../model/public-types';

/** What a test, a block or a monitor has seen so far. */
export interface Watch {
  settings: Settings;
  /** Errors and findings are made in the realm of the code that gets them. */
  realm: Realm;
  startedAt: number;
  tally: Tally;
  /** Set for a test that faults in the user's callbacks can fail. Otherwise they are printed. */
  faults?: { errors: Map<string, Error>; open: boolean };
  /** Set while calls may yet turn out to be a fixture's: the findings that `onBlocking` has not been told. */
  heldBack?: Finding[];
  /** Told of each call that is not hidden. */
  onEntry?: (entry: Entry) => void;
  onClose?: () => void;
  /** Set for the start-up check, which is told of a call and spared its stack. */
  onProbe?: () => void;
}

export function createWatch(settings: Settings, realm: Realm): Watch {
  return { settings, realm, startedAt: now(), tally: createTally(settings.maxCallPaths) };
}

/** Runs a callback of the user's. What it throws or rejects with is reported, and never reaches the call. */
export function callSafely(name: string, callback: () => unknown, faults?: Watch['faults']): unknown {
  const report = (cause: unknown) => {
    const fault = new UsageError(`your ${name} callback threw: ${escapeControls(messageOf(cause))}`);
    const frames = (cause as Partial<Error> | undefined)?.stack?.match?.(/^\s+at .*/m)?.[0];
    if (frames) fault.stack += `\n${frames}`;
    // By the time that a promise rejects, the test may be over.
    if (!faults?.open) printOnce(fault.stack!.replace(/^\w+: /, ''));
    else if (!faults.errors.has(name)) faults.errors.set(name, fault);
  };
  try {
    const result = callback();
    if (isThenable(result)) result.then(undefined, report);
    return result;
  } catch (error) {
    report(error);
    return undefined;
  }
}
