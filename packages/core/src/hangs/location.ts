// How the threads of a run find their watchdog.
import { ownRequire } from '../support/own-require';
import { removeFolder } from '../support/temp-folder';

/** Set by a runner that hosts the watchdog: `PID:FOLDER`. A run that a test starts inherits it, hence the id. */
export const HANGS_ENV = 'LOOPGUARD_HANGS';

/** Left among the records by a Jest worker that ends itself. */
export const HANG_MARKER = 'hang';

/** Where a watchdog runs that no runner hosts: beside a runner's or a worker's main thread, or as a process. */
export type WatchdogPlace = 'runner' | 'worker' | 'outside';

export const removeOnExit = (folder: string): void =>
  void process.prependOnceListener('exit', () => removeFolder(folder));

export const watchdogFile = (): string => ownRequire.resolve('./watchdog.cjs');
