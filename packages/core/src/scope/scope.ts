// Which scopes are open, and where the running code comes from.
import { context, type Context } from '../context/context';
import { createSignal } from '../support/signal';
import {
  isWithin,
  nearestOpen,
  ownerOf,
  UNOWNED,
  type Origin,
  type Scope,
  type ScopeKind,
} from './ownership';

interface Opening {
  parent?: Scope;
  /** Whether to follow its asynchronous work. */
  track: boolean;
  onClose?: () => void;
}

export function createScopes({ addSlot }: Context) {
  const change = createSignal();
  const tracking = createSignal<[on: boolean]>();
  const origin = addSlot<Origin>();
  /** Each with what is to be done as it closes. */
  const closers = new Map<Scope, () => void>();
  const open: Scope[] = [];
  let tracked = 0;
  /** The untracked scope whose synchronous part is running. */
  let running: Scope | undefined;

  function track(scope: Scope): void {
    scope.tracked = true;
    if (tracked++ === 0) tracking.emit(true);
  }

  function openScope(kind: ScopeKind, opening: Opening): Scope {
    const scope: Scope = { kind, parent: opening.parent, tracked: false, open: true, overlapped: false };
    if (kind === 'test') {
      for (const other of open) if (other.kind === 'test') other.overlapped = scope.overlapped = true;
    }
    open.push(scope);
    if (opening.onClose) closers.set(scope, opening.onClose);
    if (opening.track) track(scope);
    return scope;
  }

  function close(scope: Scope): void {
    if (!scope.open) return;
    change.emit();
    // A test that timed out leaves its blocks unfinished.
    if (scope.kind === 'test')
      for (const child of open.slice()) if (child !== scope && isWithin(child, scope)) close(child);
    closers.get(scope)?.();
    closers.delete(scope);
    scope.open = false;
    open.splice(open.indexOf(scope), 1);
    if (scope.tracked && --tracked === 0) {
      origin.release();
      tracking.emit(false);
    }
    change.emit();
  }

  /** Calls `fn` as part of the scope. Stacks know this function by its name: loads outside it exempt nothing. */
  function runInScope<T>(scope: Scope, fn: () => T): T {
    const outer = running;
    running = scope.tracked ? undefined : scope;
    try {
      if (scope.tracked && scope.open) return origin.run({ startedBy: scope }, fn);
      change.emit();
      return fn();
    } finally {
      running = outer;
      change.emit();
    }
  }

  /** Gives the rest of the running callback, and what it starts, this origin. */
  function enter(next: Origin | undefined): void {
    if (tracked > 0) origin.enter(next);
  }

  /** The scope that the running code was started by, when that is known and still open. */
  function starter(): Scope | undefined {
    const scope = origin.get()?.startedBy;
    return running?.open && !isWithin(scope, running) ? running : nearestOpen(scope);
  }

  /** The scope that answers for the running code. */
  function current(): Scope | undefined {
    if (tracked === 0 && open.length < 2) return open[0];
    return ownerOf({ startedBy: starter(), outside: origin.get()?.outside }, open);
  }

  return {
    open: openScope,
    close,
    run: runInScope,
    enter,
    starter,
    current,
    /** Told when the scope of the running code may have changed, and before a scope closes. */
    onChange: change.listen,
    onTrackingChange: tracking.listen,

    closeAll(): void {
      for (const scope of open.toReversed()) close(scope);
    },

    /** Begins to follow what the running test starts from now on. */
    trackRunningTest(): void {
      const test = current();
      if (test?.kind !== 'test' || test.tracked || test === UNOWNED) return;
      track(test);
      enter({ startedBy: test });
    },

    /** Notes that the running code goes on without waiting for a block that it has just started. */
    continueOutside(block: Scope): void {
      const { startedBy, outside = [] } = origin.get() ?? {};
      if (startedBy?.open && startedBy.kind !== 'unit') return;
      enter({ startedBy, outside: [...outside.filter((other) => other.open), block] });
    },

    /** The scope in which a new block nests: one that it was started by, or else the one test that is running. */
    enclosing(): Scope | undefined {
      const startedBy = starter();
      if (startedBy && startedBy.kind !== 'unit') return startedBy;
      let scope = current();
      if (scope === UNOWNED) return startedBy;
      while (scope && scope.kind !== 'test') scope = scope.parent;
      return scope ?? startedBy;
    },
  };
}

export const scopes = createScopes(context);
