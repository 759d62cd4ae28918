// One test, through all its attempts.
import { createBlockingError } from '../finding/blocking-error';
import { formatMessage } from '../finding/message';
import { addToTally, keyIn, type Tally } from '../finding/tally';
import type { Activity } from '../hangs/running';
import type { Hangs } from '../hangs/watch-for-hangs';
import { fullNameOf } from '../model/file-record';
import { reaches } from '../model/severity';
import { restoreLostPatches } from '../patch/registry';
import type { Scope } from '../scope/ownership';
import type { Runnable } from '../scope/run-to-end';
import { scopes } from '../scope/scope';
import { deepStacks } from '../stack/call-path';
import { unwatchStalls, watchStalls } from '../stalls/heartbeat';
import { now, type Realm } from '../support/builtins';
import { print } from '../support/print';
import { escapeControls } from '../support/text';
import { tell } from '../watch/at-once';
import { judgeAll, judgeNow } from '../watch/judge';
import { createWatch, nothingSeen, type Watch } from '../watch/watch';
import { setWatch, watchOf } from '../watch/watches';
import { testActivity } from './hang-activities';
import { testResultOf, type TestResult } from './test-result';
import type { Session } from './session';

export interface TestInfo {
  /** The titles of its suites, and then its own. */
  titles: readonly string[];
  /** Other tests may run beside it. */
  concurrent: boolean;
  /** The runner inverts its result. */
  expectsFailure: boolean;
  /** The runner resolves its fixtures inside the body, and calls `restart` after each. */
  hasFixturesInside?: boolean;
}

export interface Attempt extends Runnable {
  /** Forgets what has happened so far: it was a fixture. */
  restart(): void;
  /** Ends the attempt without a verdict: the test was skipped. */
  discard(): void;
  /** Ends the attempt. Gives the errors to fail it with, the same each time. */
  close(): Error[];
}

/** What a test needs of its file. */
export interface TestFile extends Session {
  realm: Realm;
  hangs: Hangs;
  tracksAll(): boolean;
  /** The open attempts, each with the function that brings it up to date after `configure()`. */
  attempts: Set<() => void>;
  counts: { guardedTests: number } & Tally['hidden'];
  /** The routes that have had their first request. */
  seenRoutes: Set<string>;
  results: Map<object, TestResult>;
}

/** The error for findings that fail. Others are printed. */
export function errorFor(watch: Watch, name: string, note?: string): Error | undefined {
  const { tally, settings } = watch;
  if (tally.score === 0 || settings.collecting) return undefined;
  const fails = settings.mode === 'fail' || settings.mode === 'throw';
  if (fails && reaches(tally.score, settings.failOn)) return createBlockingError(watch, note);
  const message = formatMessage(tally, settings, note);
  print(`loopguard: ${escapeControls(name)}: ${message}\n`);
  return undefined;
}

/** Adds the call paths that only an earlier attempt took. Gives whether any of them counts. */
function carryOver({ entries }: TestResult, tally: Tally): boolean {
  const { score } = tally;
  for (const entry of entries) if (!tally.entries.has(keyIn(tally, entry))) addToTally(tally, entry);
  return tally.score > score;
}

export function addHidden({ counts }: TestFile, { tally: { hidden } }: Watch): void {
  for (const option of ['allow', 'include', 'only'] as const) counts[option] += hidden[option];
}

/** Gives the function that begins an attempt. */
export function guardTest(file: TestFile, info: TestInfo): (unit?: Scope, hooks?: Activity) => Attempt {
  const name = fullNameOf(info.titles);
  let counted = false;

  function conclude(watch: Watch): Error[] {
    const endedAt = now();
    judgeAll(watch);
    for (const finding of watch.heldBackFindings ?? []) tell(watch, finding);
    const earlier = file.results.get(info);
    const note =
      earlier && carryOver(earlier, watch.tally)
        ? 'This includes an earlier attempt of the test.'
        : undefined;
    if (!counted) {
      file.counts.guardedTests++;
      addHidden(file, watch);
    }
    counted = true;
    const error = errorFor(watch, name, note);
    const result = testResultOf(name, watch, !!error && !info.expectsFailure, endedAt);
    if (result) file.results.set(info, result);
    if (watch.faults) watch.faults.open = false;
    return [...(error ? [error] : []), ...(watch.faults?.errors.values() ?? [])];
  }

  return (unit, hooks) => {
    const activity = testActivity(name, info.concurrent, hooks);
    file.hangs.begin(activity);
    restoreLostPatches();
    deepStacks.forget();
    const watch = createWatch(file.settings, file.realm, file.seenRoutes);
    const onClose = () => {
      unwatchStalls(watch);
      setWatch(scope, undefined);
    };
    const scope = scopes.open('test', { parent: unit, track: info.concurrent || file.tracksAll(), onClose });
    if (info.hasFixturesInside) watch.heldBackFindings = [];
    let errors: Error[] | undefined;

    function applySettings(): void {
      unwatchStalls(watch);
      // The calls so far are judged by the settings under which they were made.
      judgeNow(watch);
      const { mode } = (watch.settings = file.settings);
      setWatch(scope, mode === 'off' ? undefined : watch);
      watch.faults =
        mode === 'fail' || mode === 'throw' ? (watch.faults ?? { errors: new Map(), open: true }) : undefined;
      if (mode !== 'off') watchStalls(watch, file.notice);
    }

    function discard(): void {
      file.hangs.finish(activity);
      scopes.close(scope);
      file.attempts.delete(applySettings);
    }

    applySettings();
    watch.startedAt = now();
    file.attempts.add(applySettings);
    return {
      // Bound, to add no frame: each `expect()` of Jest's captures the stack.
      run: scopes.run.bind(undefined, scope) as Runnable['run'],
      restart() {
        if (!watchOf(scope)) return;
        Object.assign(watch, nothingSeen(watch.settings, file.seenRoutes));
        watch.heldBackFindings &&= [];
        watchStalls(watch, file.notice);
      },
      discard,
      close() {
        discard();
        return (errors ??= watch.settings.mode === 'off' && watch.tally.score === 0 ? [] : conclude(watch));
      },
    };
  };
}
