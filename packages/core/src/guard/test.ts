// One test, through all its attempts.
import { announce, thrownAtCall } from '../watch/record-call';
import { unwatchStalls, watchStalls } from '../stalls/heartbeat';
import { createBlockingError } from '../finding/blocking-error';
import { formatMessage } from '../finding/message';
import { reaches } from '../model/severity';
import { addToTally, createTally, type Tally } from '../finding/tally';
import { restoreLostPatches } from '../patch/registry';
import type { Runnable } from '../scope/run-to-end';
import { closeScope, guard, openScope, runInScope, type Scope } from '../scope/scope';
import { createWatch, type Watch } from '../watch/watch';
import { now, type Realm } from '../support/builtins';
import { print } from '../support/print';
import { privately } from '../support/privately';
import { escapeControls } from '../support/text';
import { outcomeOf, type Outcome } from './outcome';
import type { Session } from './session';

export interface TestInfo {
  /** Suite and test titles, joined with ' > '. */
  name: string;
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
  tracksAll(): boolean;
  /** The open attempts, each with the function that brings it up to date after `configure()`. */
  attempts: Set<() => void>;
  counts: { guardedTests: number; allowed: number };
  outcomes: Map<object, Outcome>;
}

/** The error for findings that fail. Others are printed. */
export function judgeFindings(watch: Watch, name: string, note?: string): Error | undefined {
  const { tally, settings } = watch;
  if (tally.score === 0 || settings.collecting) return undefined;
  const fails = settings.mode === 'fail' || settings.mode === 'throw';
  if (fails && reaches(tally.score, settings.failOn)) return createBlockingError(watch, note);
  const message = privately(() => formatMessage(tally, settings, note));
  print(`loopguard: ${escapeControls(name)}: ${message}\n`);
  return undefined;
}

/** Adds the call paths that only an earlier attempt took. Gives whether any of them counts. */
function carryOver({ entries }: Outcome, tally: Tally): boolean {
  const { score } = tally;
  for (const entry of entries) if (!tally.entries.has(entry.site[tally.key])) addToTally(tally, entry);
  return tally.score > score;
}

/** Whether `mode: 'throw'` raised this error, which the test's full report repeats. */
export function isThrownAtCall(error: unknown): boolean {
  return thrownAtCall.has(error as object);
}

/** Gives the function that begins an attempt. */
export function guardTest(file: TestFile, info: TestInfo): (lane?: Scope) => Attempt {
  let counted = false;

  function conclude(watch: Watch): Error[] {
    for (const finding of watch.heldBack ?? []) announce(watch, finding);
    const earlier = file.outcomes.get(info);
    const note =
      earlier && carryOver(earlier, watch.tally)
        ? 'This includes an earlier attempt of the test.'
        : undefined;
    if (!counted) {
      file.counts.guardedTests++;
      file.counts.allowed += watch.tally.allowed;
    }
    counted = true;
    const error = judgeFindings(watch, info.name, note);
    if (watch.tally.entries.size > 0) {
      file.outcomes.set(info, outcomeOf(info.name, watch, !!error && !info.expectsFailure));
    }
    if (watch.faults) watch.faults.open = false;
    return [...(error ? [error] : []), ...(watch.faults?.errors.values() ?? [])];
  }

  return (lane) => {
    restoreLostPatches();
    const scope = openScope('test', { parent: lane, track: info.concurrent || file.tracksAll() });
    const watch = createWatch(file.settings, file.realm);
    watch.onClose = () => unwatchStalls(watch);
    if (info.hasFixturesInside) watch.heldBack = [];
    let errors: Error[] | undefined;

    function applySettings(): void {
      unwatchStalls(watch);
      const { mode } = (watch.settings = file.settings);
      guard.watches += Number(mode !== 'off') - Number(!!scope.watch);
      scope.watch = mode === 'off' ? undefined : watch;
      watch.faults =
        mode === 'fail' || mode === 'throw' ? (watch.faults ?? { errors: new Map(), open: true }) : undefined;
      if (scope.watch) watchStalls(watch, file.notice);
    }

    function discard(): void {
      closeScope(scope);
      file.attempts.delete(applySettings);
    }

    applySettings();
    watch.startedAt = now();
    file.attempts.add(applySettings);
    return {
      // Bound, to add no frame: each `expect()` of Jest's captures the stack.
      run: runInScope.bind(undefined, scope) as Runnable['run'],
      restart() {
        if (!scope.watch) return;
        watch.tally = createTally(watch.tally.capacity);
        watch.startedAt = now();
        watch.heldBack &&= [];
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
