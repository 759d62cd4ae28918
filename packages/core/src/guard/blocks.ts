// The scopes behind expectNoBlocking, allowBlocking and measureBlocking.
import { createBlockingError, findingsOf } from '../finding/blocking-error';
import { addToTally } from '../finding/tally';
import { nameCallers } from '../finding/site';
import { siteOf, verdictOf } from '../finding/verdict';
import { validateBlockOptions } from '../options/validate';
import { restoreLostPatches } from '../patch/registry';
import { forBlock, withOptions, type Settings } from '../rules/settings';
import { nearestOpen, type Scope } from '../scope/ownership';
import type { Runnable } from '../scope/run-to-end';
import { scopes } from '../scope/scope';
import { deepStacks } from '../stack/call-path';
import { unwatchStalls, watchStalls } from '../stalls/heartbeat';
import { now, type Realm } from '../support/builtins';
import { asOwnWork, withRealFs } from '../support/own-work';
import { timeline } from '../timeline/thread-timeline';
import { timeHolds } from '../timeline/time-holds';
import { judgeAll } from '../watch/judge';
import { createWatch, type Watch } from '../watch/watch';
import { setWatch, watchOf } from '../watch/watches';
import { currentSession, printUnownedCalls } from './session';

function runnable(scope: Scope): Runnable {
  return { run: (fn) => scopes.run(scope, fn), detach: () => scopes.continueOutside(scope) };
}

/** `onJudged` is called as the scope closes. */
function openWatched(kind: 'expect' | 'measure', realm: Realm, settings: Settings, onJudged: () => void) {
  const watch = createWatch(forBlock(settings), realm);
  const parent = scopes.enclosing();
  watch.faults = watchOf(parent)?.faults;
  restoreLostPatches();
  const onClose = () => {
    unwatchStalls(watch);
    judgeAll(watch);
    setWatch(scope, undefined);
    onJudged();
    printUnownedCalls();
  };
  const scope = scopes.open(kind, { parent, track: true, onClose });
  setWatch(scope, watch);
  watchStalls(watch, currentSession().notice);
  deepStacks.forget();
  return { watch, scope };
}

/** Gives a block's findings to the scope around it, which judges them by its own settings. */
function passUp({ tally, startedAt }: Watch, scope: Scope): void {
  const watch = watchOf(nearestOpen(scope.parent));
  if (!watch) return;
  withRealFs(() => {
    for (const entry of tally.entries.values()) {
      const { path } = entry.site;
      const { hiddenBy } = verdictOf(path, { ...entry, ms: entry.longestMs }, watch.settings);
      if (!hiddenBy)
        addToTally(
          watch.tally,
          { ...entry, site: nameCallers(siteOf(path, watch.settings)) },
          startedAt - watch.startedAt,
        );
    }
  });
}

function openExpect(realm: Realm, settings: Settings) {
  let asserts = false;
  const { watch, scope } = openWatched('expect', realm, settings, () => asserts || passUp(watch, scope));
  return {
    ...runnable(scope),
    /** Gives the error to throw, if any. A block that failed by itself, or outlived its test, asserts nothing. */
    close(failed: boolean): Error | undefined {
      asserts = scope.open && !failed;
      scopes.close(scope);
      return asserts && watch.tally.score > 0 ? createBlockingError(watch) : undefined;
    },
  };
}

/** Checks the options before anything runs. */
export function prepareExpect(realm: Realm, given: unknown) {
  const { warmUp = false, ...options } =
    given === undefined ? {} : asOwnWork(() => validateBlockOptions(given));
  const hasOptions = Object.keys(options).length > 0;
  const settings = withOptions(
    currentSession().settings,
    hasOptions ? options : undefined,
    'expectNoBlocking()',
  );
  return { warmUp, open: () => openExpect(realm, settings) };
}

export function openAllow() {
  const scope = scopes.open('allow', { parent: scopes.enclosing(), track: true });
  return { ...runnable(scope), close: () => scopes.close(scope), isOpen: () => scope.open };
}

export function openMeasure(realm: Realm) {
  const { watch, scope } = openWatched('measure', realm, currentSession().settings, () => {
    holds.stop();
    if (scope.parent?.kind === 'measure') passUp(watch, scope);
  });
  const holds = timeHolds(timeline, scope);
  const startedAt = now();
  return {
    ...runnable(scope),
    close() {
      const wallMs = now() - startedAt;
      scopes.close(scope);
      const { blockedMs, longestMs } = holds;
      // The last stretch ends as the scope closes, a moment after that reading.
      return { blockedMs, longestMs, wallMs: Math.max(wallMs, blockedMs), findings: findingsOf(watch) };
    },
  };
}
