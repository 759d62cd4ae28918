// How the lower layers tell the user that something is not guarded fully.
import { debug } from './debug';
import { messageOf } from './errors';
import { printOnce } from './print';
import { escapeControls } from './text';

type Receiver = (text: string) => void;

const MAX_WAITING = 100;
/** One fault tends to cause many errors, each with a message of its own. */
const MAX_OWN_ERRORS = 5;

export const printNotice: Receiver = (text) => printOnce(`loopguard: ${text}`);

export function createNotices(print: Receiver) {
  let receiver: Receiver | undefined;
  /** Those that came before a test file began. Its record has to have them too. */
  const waiting = new Set<string>();
  const ownErrors = new Set<string>();

  function say(text: string): void {
    if (receiver) return receiver(text);
    if (waiting.size < MAX_WAITING) waiting.add(text);
    print(text);
  }

  return {
    say,
    /** The running test file takes the notices. Without one they are printed. */
    sendTo(next: Receiver | undefined): void {
      receiver = next;
      if (!next) return;
      waiting.forEach((text) => next(text));
      waiting.clear();
    },
    /** For an error of loopguard's own, which must not reach the program. `task` reads like 'recording a call'. */
    swallow(task: string, error: unknown): void {
      try {
        debug(`swallowed an error while ${task}: ${(error as Error | undefined)?.stack ?? messageOf(error)}`);
        if (ownErrors.has(task) || ownErrors.size >= MAX_OWN_ERRORS) return;
        ownErrors.add(task);
        say(
          `an error occurred while ${task}, so some blocking may go unseen: ${escapeControls(messageOf(error))}. ` +
            'NODE_DEBUG=loopguard shows where.',
        );
      } catch {
        // The stack is full.
      }
    },
  };
}

export type Notices = ReturnType<typeof createNotices>;

export const notices = createNotices(printNotice);

/** Does work of loopguard's own in the middle of the program's. If it throws, the result is `undefined`. */
export function safely<T>(task: string, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    notices.swallow(task, error);
    return undefined;
  }
}

export function sayMonitorIsOff(cause: unknown): void {
  printNotice(`the monitor is off: ${messageOf(cause).replace(/^loopguard: /, '')}`);
}
