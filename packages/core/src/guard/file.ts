// One test file. This is all that an adapter sees of the detector.
import { prepareForStalls } from '../stalls/heartbeat';
import type { Setup } from '../options/load';
import { loadSettings } from '../rules/settings';
import { watchRealm } from '../calls/install';
import { watchForHangs, type Hangs } from '../hangs/watch-for-hangs';
import type { FileRecord } from '../model/file-record';
import { closeScope, enterContext, openScope, openScopes, runInScope, type Scope } from '../scope/scope';
import { createWatch } from '../watch/watch';
import { readSource } from '../source/parse';
import { setProject } from '../stack/call-path';
import type { Realm } from '../support/builtins';
import { realPath } from '../support/paths';
import { privately } from '../support/privately';
import { findEarlyCopy } from './early-copies';
import { outcomeOf, recordOf } from './outcome';
import { proveDetection } from './self-check';
import { enterFile, leaveFile, printNotice, takeUnownedCalls } from './session';
import { guardTest, judgeFindings, type Attempt, type TestFile, type TestInfo } from './test';

export interface FileSetup extends Setup {
  testFile: string;
  /** The runner's set-up files, which are test code. */
  setupFiles: readonly string[];
  /** Whether a reporter will speak for the run. */
  hasReporter: boolean;
  /** The globals that the tests see. */
  realm: Realm;
}

/** The hooks and bodies of a concurrent test or suite. Its hooks stay unguarded while other tests run. */
export interface Unit {
  scope: Scope;
  /** Puts the rest of the running callback, and what it starts, in the lane. */
  enter(): void;
  run<T>(fn: () => T): T;
  close(): void;
}

export interface FileGuard {
  readonly testFile: string;
  readonly hangs: Hangs;
  /** Says that this file is not guarded fully, and what to do about it. */
  notice(text: string): void;
  /** Says so if one of these modules, which loaded before the detector, hides calls from it. */
  checkEarlierModules(files: readonly string[], fix: string): void;
  openUnit(parent?: Unit): Unit;
  /** Gives the function that begins an attempt. */
  test(info: TestInfo): (lane?: Unit) => Attempt;
  /** Gives what the reporter wants to know, and the errors that fail the file as a whole. */
  end(): { record: FileRecord; errors: Error[] };
}

const UNOWNED = '(outside any one test)';
const UNOWNED_NOTE =
  'Tests were running concurrently, and nothing ties this to one of them, so it fails the file. ' +
  'Run them one at a time to find the test.';

let current: FileGuard | undefined;
/** Realms in which the block helpers have been imported. */
export const realmsWithBlocks = new WeakSet<object>();

export const currentFile = (): FileGuard | undefined => current;

const pending: (() => unknown)[] = [];
export const afterNextFile = (task: () => unknown): void => void pending.push(task);

function openUnit(parent?: Unit): Unit {
  const scope = openScope('lane', { parent: parent?.scope, track: true });
  return {
    scope,
    enter: () => enterContext({ scope }),
    run: (fn) => runInScope(scope, fn),
    close: () => closeScope(scope),
  };
}

export function beginFile({ testFile, realm, ...setup }: FileSetup): FileGuard {
  current?.end();
  const settings = loadSettings(setup, realPath(testFile));
  watchRealm(realm);
  setProject(settings.root, realm);
  proveDetection(settings);

  const notices = new Set<string>();
  const unowned = createWatch(settings, realm);
  const hangs = watchForHangs(testFile, () => file.settings);
  let usesBlocks: boolean | undefined;
  const file: TestFile = {
    settings,
    realm,
    attempts: new Set(),
    counts: { guardedTests: 0, allowed: 0 },
    outcomes: new Map(),
    notice(text) {
      notices.add(text);
      if (!settings.collecting) printNotice(text);
    },
    onConfigure() {
      // An unowned call has no test to throw into.
      unowned.settings = {
        ...file.settings,
        mode: file.settings.mode === 'throw' ? 'fail' : file.settings.mode,
      };
      prepareForStalls(file.settings);
      hangs.update();
      for (const update of file.attempts) update();
    },
    // What a test starts before a block is no part of the block. Telling them apart takes the test's context.
    tracksAll: () =>
      realmsWithBlocks.has(realm.Error) &&
      (usesBlocks ??= privately(() => readSource(testFile)?.includes('expectNoBlocking') === true)),
  };
  enterFile(file);
  file.onConfigure!();
  takeUnownedCalls(unowned);

  function end(): ReturnType<FileGuard['end']> {
    hangs.end();
    for (const scope of openScopes.toReversed()) closeScope(scope);
    const error = judgeFindings(unowned, UNOWNED, UNOWNED_NOTE);
    if (unowned.tally.entries.size > 0) file.outcomes.set(unowned, outcomeOf(UNOWNED, unowned, !!error));
    current = undefined;
    leaveFile();
    for (const task of pending.splice(0)) task();
    const { root, baselineFile, mode } = file.settings;
    const tests = Array.from(file.outcomes.values(), recordOf);
    const record = { testFile, root, baselineFile, mode, ...file.counts, tests, notices: [...notices] };
    return { record, errors: error ? [error] : [] };
  }

  let ended: ReturnType<FileGuard['end']> | undefined;
  return (current = {
    testFile,
    hangs,
    notice: file.notice,
    checkEarlierModules(files, fix) {
      const name = findEarlyCopy(files);
      if (name)
        file.notice(
          `${name} copied Node's functions before loopguard loaded, so its calls are not guarded. ${fix}`,
        );
    },
    openUnit,
    test(info) {
      const begin = guardTest(file, info);
      return (lane) => begin(lane?.scope);
    },
    end: () => (ended ??= end()),
  });
}
