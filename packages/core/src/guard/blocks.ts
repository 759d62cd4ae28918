// The scopes behind expectNoBlocking, allowBlocking and measureBlocking.
import { unwatchStalls, watchStalls } from '../stalls/heartbeat';
import { createBlockingError, findingsOf } from '../finding/blocking-error';
import { addToTally } from '../finding/tally';
import { forBlock, withOptions } from '../rules/settings';
import { restoreLostPatches } from '../patch/registry';
import { verdictOf } from '../finding/verdict';
import type { Runnable } from '../scope/run-to-end';
import {
  closeScope,
  continueBeside,
  enclosingScope,
  isWithin,
  openScope,
  runInScope,
  type Scope,
} from '../scope/scope';
import { listenToSlices } from '../scope/slices';
import { createWatch, type Watch } from '../watch/watch';
import { now, type Realm } from '../support/builtins';
import { currentSession } from './session';

function runnable(scope: Scope): Runnable {
  return { run: (fn) => runInScope(scope, fn), detach: () => continueBeside(scope) };
}

function openWatched(kind: 'expect' | 'measure', realm: Realm, options?: unknown) {
  const { settings, notice } = currentSession();
  const watch = createWatch(forBlock(withOptions(settings, options, 'expectNoBlocking()')), realm);
  const parent = enclosingScope();
  watch.faults = parent?.watch?.faults;
  restoreLostPatches();
  watchStalls(watch, notice);
  return { watch, scope: openScope(kind, { parent, watch, track: true }) };
}

/** Gives a block's findings to the scope around it, which judges them by its own settings. */
function passUp({ tally, startedAt }: Watch, scope: Scope): void {
  let outer = scope.parent;
  while (outer && !outer.open) outer = outer.parent;
  const watch = outer?.watch;
  if (!watch) return;
  for (const entry of tally.entries.values()) {
    const { site } = verdictOf(entry.site.path, watch.settings);
    if (site) addToTally(watch.tally, { ...entry, site }, startedAt - watch.startedAt);
  }
}

export function openExpect(realm: Realm, options: unknown) {
  const { watch, scope } = openWatched('expect', realm, options);
  let asserts = false;
  watch.onClose = () => {
    unwatchStalls(watch);
    if (!asserts) passUp(watch, scope);
  };
  return {
    ...runnable(scope),
    /** Gives the error to throw, if any. A block that failed by itself, or outlived its test, asserts nothing. */
    close(failed: boolean): Error | undefined {
      asserts = scope.open && !failed;
      closeScope(scope);
      return asserts && watch.tally.score > 0 ? createBlockingError(watch) : undefined;
    },
  };
}

export function openAllow() {
  const scope = openScope('allow', { parent: enclosingScope(), track: true });
  return { ...runnable(scope), close: () => closeScope(scope) };
}

export function openMeasure(realm: Realm) {
  const { watch, scope } = openWatched('measure', realm);
  const held = { blockedMs: 0, longestMs: 0 };
  let run = { turn: -1, ms: 0 };
  const stopListening = listenToSlices((owner, from, to, turn) => {
    if (!isWithin(owner, scope)) return;
    if (run.turn !== turn) run = { turn, ms: 0 };
    run.ms += to - from;
    held.blockedMs += to - from;
    held.longestMs = Math.max(held.longestMs, run.ms);
  });
  const startedAt = now();
  watch.onClose = () => {
    stopListening();
    unwatchStalls(watch);
    if (scope.parent?.kind === 'measure') passUp(watch, scope);
  };
  return {
    ...runnable(scope),
    close() {
      closeScope(scope);
      return { ...held, wallMs: now() - startedAt, findings: findingsOf(watch) };
    },
  };
}
