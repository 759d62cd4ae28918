import type { Runner } from '@loopguard/report';

/** What the command asks of each start of a runner. It lies beside the hook, in the run's temporary folder. */
export interface Orders {
  /** loopguard's own files. */
  dist: string;
  scratch: string;
  /** A start of any other runner ends at once. */
  runners: Runner[];
  /** The user's arguments. */
  args: string[];
  /** Given when the script may start the runner more than once: what to say if the arguments do not fit a start. */
  ifWidened?: string;
  /** Set only in a runner, so that the script's other commands behave as always. */
  env: Record<string, string>;
}

export const ORDERS_FILE = 'orders.json';
export const HOOK_FILE = 'hook.cjs';
/** The folder of a `node` that loads the hook. */
export const SHIM_FOLDER = 'bin';
/** Set with `setEnvironmentData` in each process of a test script that `scan` or `baseline` runs. */
export const IN_TEST_SCRIPT = 'loopguard: in a test script';
