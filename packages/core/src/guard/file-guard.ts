// All that an adapter sees of the detector: what it tells of a test file, and what it gets to guard that with.
import type { Activity } from '../hangs/running';
import type { FileRecord } from '../model/file-record';
import type { Setup } from '../options/load';
import type { Scope } from '../scope/ownership';
import type { Runnable } from '../scope/run-to-end';
import type { Realm } from '../support/builtins';
import type { HookInfo } from './hang-activities';
import type { Attempt, TestInfo } from './test';

export interface FileSetup extends Setup {
  testFile: string;
  /** The runner's set-up files, which are test code. */
  setupFiles: readonly string[];
  /** Whether a reporter will speak for the run. */
  hasReporter: boolean;
  /** Whether a report may be written of the run, now or from what the runner stores. */
  mayBeReported: boolean;
  /** The globals that the tests see. */
  realm: Realm;
  /** Whether each script that the runner transforms holds its source map. Mapped positions are then cached. */
  hasInlineMaps: boolean;
  /** Otherwise they are kept among the test files with an equal `runId`: those of one project in one run. */
  runId?: string;
}

/** The hooks and bodies of a concurrent test or suite. Its hooks stay unguarded while other tests run. */
export interface Unit {
  scope: Scope;
  /** Puts the rest of the running callback, and what it starts, in the unit. */
  enter(): void;
  run<T>(fn: () => T): T;
  close(): void;
}

/** The time in which hooks run. They are not guarded, but they can hang. */
export interface RunningHooks extends Runnable {
  activity: Activity;
  /** Call from the callback that goes on to run another of them. */
  resume(): void;
  close(): void;
}

export interface FileGuard {
  readonly testFile: string;
  /** Says that this file is not guarded fully, and what to do about it. */
  notice(text: string): void;
  /** Says so if one of these modules, which loaded before the detector, hides calls from it. */
  checkEarlierModules(files: readonly string[], fix: string): void;
  openUnit(parent?: Unit): Unit;
  /** `running` tells which hook runs now, if any. With `isOwnUnit`, they stay unguarded while tests run beside them. */
  beginHooks(
    running: () => HookInfo | undefined,
    how: { concurrent: boolean; isOwnUnit?: boolean },
  ): RunningHooks;
  /** Gives the function that begins an attempt, inside a unit and between hooks if the runner has those open. */
  test(info: TestInfo): (unit?: Unit, hooks?: RunningHooks) => Attempt;
  /** Gives what the reporter wants to know, and the errors that fail the file as a whole. */
  end(): { record: FileRecord; errors: Error[] };
}
