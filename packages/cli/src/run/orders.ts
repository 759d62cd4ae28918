/** What a command asks of each Node process that it watches. It is written into the hook. */
export interface WatchOrders {
  /** A temporary folder that has the hook, and gets the journals. */
  scratch: string;
  /** The project in which the command was started. */
  dir: string;
  command: 'run' | 'run --baseline' | 'scan';
}

/** The folder, inside the temporary one, in which each thread has its journal. */
export const JOURNALS = 'journals';
/** Where the processes tell of task runners, and of children that cannot be watched. */
export const EVENTS_FILE = 'events';
/** The file of each process is named `PID-STARTED-THREAD`, so that the command can tell it from a later one with its id. */
export const journalName = (pid: number, started: number, thread: number): string =>
  [pid, started, thread].join('-');

/** Added to the name of a journal that could not be written to its end. */
export const CUT_SHORT = '-cut';
