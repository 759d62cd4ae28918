// Guards one test file, from its start to its record.
import { watchRealm } from '../calls/install';
import { watchForHangs } from '../hangs/watch-for-hangs';
import { routeNames } from '../requests/route-names';
import { loadSettings } from '../rules/settings';
import { UNOWNED } from '../scope/ownership';
import { scopes } from '../scope/scope';
import { scriptOf, setProject } from '../stack/call-path';
import { runPositions } from '../stack/runner-maps';
import { saveCaches, shareCaches } from '../stack/share-caches';
import { prepareForStalls } from '../stalls/heartbeat';
import type { Realm } from '../support/builtins';
import { printNotice } from '../support/notices';
import { withRealFs } from '../support/own-work';
import { realPath } from '../support/paths';
import { judgeAll, judgeNow } from '../watch/judge';
import { createWatch } from '../watch/watch';
import { setWatch } from '../watch/watches';
import { findEarlyCopy } from './early-copies';
import { emptyIncludeNotice } from './empty-include';
import type { FileGuard, FileSetup, Unit } from './file-guard';
import { fileRecordOf } from './file-record';
import { joinCommand } from './join-command';
import { hookActivity } from './hang-activities';
import { testResultOf } from './test-result';
import { proveDetection } from './self-check';
import { sendReach } from './send-reach';
import { enterFile, leaveFile } from './session';
import { addHidden, errorFor, guardTest, type TestFile } from './test';

const UNOWNED_NAME = '(outside any one test)';
const UNOWNED_NOTE =
  'Tests were running concurrently, and nothing ties this to one of them, so it fails the file. ' +
  'Run them one at a time to find the test.';

let current: FileGuard | undefined;
/** Realms in which the block helpers have been imported. */
const realmsWithBlocks = new WeakSet<object>();

/** What a test starts before a block is no part of the block. Telling them apart takes the test's context. */
export function noteBlockHelpers(realm: Realm): void {
  realmsWithBlocks.add(realm.Error);
  scopes.trackRunningTest();
}

export const currentFile = (): FileGuard | undefined => current;

const pending: (() => unknown)[] = [];
export const afterNextFile = (task: () => unknown): void => void pending.push(task);

function openUnit(parent?: Unit): Unit {
  const scope = scopes.open('unit', { parent: parent?.scope, track: true });
  return {
    scope,
    enter: () => scopes.enter({ startedBy: scope }),
    run: (fn) => scopes.run(scope, fn),
    close: () => scopes.close(scope),
  };
}

export function beginFile(fileSetup: FileSetup): FileGuard {
  const { testFile, setupFiles, hasReporter, mayBeReported, realm, hasInlineMaps, runId, ...setup } =
    fileSetup;
  current?.end();
  joinCommand();
  const loaded = loadSettings(
    setup,
    realPath(testFile),
    withRealFs(() => setupFiles.map(realPath)),
  );
  const settings = { ...loaded, mayBeReported };
  watchRealm(realm);
  setProject(settings.root, realm, hasInlineMaps);
  runPositions.beginTestFile(runId);
  shareCaches(settings.collecting);
  proveDetection(settings);
  routeNames.clear();

  const notices = new Set<string>();
  const seenRoutes = new Set<string>();
  const unowned = createWatch(settings, realm, seenRoutes);
  const hangs = watchForHangs(testFile, () => file.settings);
  const file: TestFile = {
    settings,
    realm,
    hangs,
    attempts: new Set(),
    counts: { guardedTests: 0, allow: 0, include: 0, only: 0 },
    seenRoutes,
    results: new Map(),
    notice(text) {
      notices.add(text);
      if (!settings.collecting) printNotice(text);
    },
    onConfigure() {
      judgeNow(unowned);
      // An unowned call has no test to throw into.
      unowned.settings = {
        ...file.settings,
        mode: file.settings.mode === 'throw' ? 'fail' : file.settings.mode,
      };
      prepareForStalls(file.settings);
      hangs.update();
      for (const update of file.attempts) update();
    },
    tracksAll: () => realmsWithBlocks.has(realm.Error),
  };
  enterFile(file);
  // These tell of a baseline that the root has moved away from. A reporter says so itself, where it matters.
  if (!hasReporter) settings.notices.forEach(file.notice);
  file.onConfigure!();
  setWatch(UNOWNED, unowned);

  function end(): ReturnType<FileGuard['end']> {
    hangs.end();
    scopes.closeAll();
    judgeAll(unowned);
    addHidden(file, unowned);
    const error = errorFor(unowned, UNOWNED_NAME, UNOWNED_NOTE);
    const result = testResultOf(UNOWNED_NAME, unowned, !!error);
    if (result) file.results.set(unowned, result);
    const { mode, only } = file.settings;
    const emptyInclude =
      mode !== 'off' && file.settings.include && withRealFs(() => emptyIncludeNotice(file.settings));
    if (emptyInclude) file.notice(emptyInclude);
    // With a reporter this is said only if the whole run saw no request, which one worker cannot know.
    if (!hasReporter && only === 'requests' && seenRoutes.size === 0 && file.counts.only > 0)
      printNotice(
        `no request was seen in ${scriptOf(testFile).file}, so only: 'requests' dropped all its calls.`,
      );
    sendReach(file.settings);
    current = undefined;
    leaveFile();
    for (const task of pending.splice(0)) task();
    const record = fileRecordOf(testFile, file, [...notices]);
    saveCaches();
    return { record, errors: error ? [error] : [] };
  }

  let ended: ReturnType<FileGuard['end']> | undefined;
  return (current = {
    testFile,
    notice: file.notice,
    checkEarlierModules(files, fix) {
      const name = findEarlyCopy(files);
      if (name)
        file.notice(
          `${name} copied Node's functions before loopguard loaded, so its calls are not guarded. ${fix}`,
        );
    },
    openUnit,
    beginHooks(running, { concurrent, isOwnUnit }) {
      const activity = hookActivity(running, concurrent);
      const unit = isOwnUnit ? openUnit() : undefined;
      hangs.begin(activity);
      return {
        activity,
        run: (fn) => (unit ? unit.run(fn) : fn()),
        resume: () => hangs.begin(activity),
        close() {
          hangs.finish(activity);
          unit?.close();
        },
      };
    },
    test(info) {
      const begin = guardTest(file, info);
      return (unit, hooks) => begin(unit?.scope, hooks?.activity);
    },
    end: () => (ended ??= end()),
  });
}
