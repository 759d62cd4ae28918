// How the threads of a run find their watchdog.
import fs from 'node:fs';
import { ownRequire } from '../support/own-require';

/** Set by a runner that hosts the watchdog: `PID:FOLDER`. A run that a test starts inherits it, hence the id. */
export const HANGS_ENV = 'LOOPGUARD_HANGS';

/** Left among the records by a Jest worker that ends itself. */
export const HANG_MARKER = 'hang';

/** Where a watchdog runs that no runner hosts: beside a runner's or a worker's main thread, or as a process. */
export type Post = 'runner' | 'worker' | 'outside';

const { rmSync } = fs;

export const removeFolder = (folder: string): void =>
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });

export const removeOnExit = (folder: string): void => void process.once('exit', () => removeFolder(folder));

export const watchdogFile = (): string => ownRequire.resolve('./watchdog.cjs');
