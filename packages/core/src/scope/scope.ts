// Which scopes are open, and which of them the running code belongs to.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Watch } from '../watch/watch';

/**
 * A `lane` is everything that a concurrent test or suite does, hooks included. Only the test bodies
 * that are open inside it are guarded.
 */
export type ScopeKind = 'test' | 'expect' | 'allow' | 'measure' | 'lane';

/** Asynchronous work can outlive its scope and keeps it alive, so a closed scope holds nothing large. */
export interface Scope {
  readonly kind: ScopeKind;
  readonly parent: Scope | undefined;
  /** Its asynchronous work is followed. That slows every promise on Node 20, so serial tests do without. */
  readonly tracked: boolean;
  open: boolean;
  /** Another test was open at the same time. */
  overlapped: boolean;
  watch: Watch | undefined;
}

export interface Context {
  scope: Scope | undefined;
  /** Blocks that this work started and runs beside, so it is no part of them. */
  beside?: Scope[];
}

export const guard = {
  /** How many scopes and monitors record calls. At 0 a wrapper does nothing. */
  watches: 0,
  /** Takes the calls that several open scopes could have made. */
  unowned: undefined as Scope | undefined,
};

/** Told when the scope of the running code may have changed, and before a scope closes. */
export const scopeListeners = new Set<() => void>();
export const trackingListeners = new Set<(on: boolean) => void>();

const storage = new AsyncLocalStorage<Context | undefined>();
const open: Scope[] = [];
let tracked = 0;
/** The untracked scope whose synchronous part is running. */
let running: Scope | undefined;

export const openScopes: readonly Scope[] = open;
export const isTracking = (): boolean => tracked > 0;

function notify(): void {
  for (const listener of scopeListeners) listener();
}

export function isWithin(scope: Scope | undefined, ancestor: Scope): boolean {
  while (scope && scope !== ancestor) scope = scope.parent;
  return scope !== undefined;
}

export function openScope(
  kind: ScopeKind,
  { parent, watch, track }: { parent?: Scope; watch?: Watch; track: boolean },
): Scope {
  const scope: Scope = { kind, parent, tracked: track, open: true, overlapped: false, watch };
  if (kind === 'test') {
    for (const other of open) if (other.kind === 'test') other.overlapped = scope.overlapped = true;
  }
  open.push(scope);
  if (watch) guard.watches++;
  if (track && tracked++ === 0) for (const listener of trackingListeners) listener(true);
  return scope;
}

export function closeScope(scope: Scope): void {
  if (!scope.open) return;
  notify();
  // A test that timed out leaves its blocks unfinished.
  if (scope.kind === 'test')
    for (const child of open.slice()) if (child !== scope && isWithin(child, scope)) closeScope(child);
  scope.watch?.onClose?.();
  if (scope.watch) guard.watches--;
  scope.open = false;
  scope.watch = undefined;
  open.splice(open.indexOf(scope), 1);
  if (scope.tracked && --tracked === 0) {
    storage.disable();
    for (const listener of trackingListeners) listener(false);
  }
  notify();
}

/** Calls `fn` as part of the scope. Stacks know this function by its name: loads outside it exempt nothing. */
export function runInScope<T>(scope: Scope, fn: () => T): T {
  const outer = running;
  running = scope.tracked ? undefined : scope;
  try {
    if (scope.tracked && scope.open) return storage.run({ scope }, () => (notify(), fn()));
    notify();
    return fn();
  } finally {
    running = outer;
    notify();
  }
}

const currentContext = (): Context | undefined => (tracked > 0 ? storage.getStore() : undefined);

/** Gives the rest of the running callback, and what it starts, this context. */
export function enterContext(context: Context | undefined): void {
  if (tracked === 0) return;
  storage.enterWith(context);
  notify();
}

/** Notes that the running code goes on beside a block that it has just started. */
export function continueBeside(block: Scope): void {
  const context = currentContext();
  if (context?.scope?.open && context.scope.kind !== 'lane') return;
  const beside = [...(context?.beside ?? []).filter((other) => other.open), block];
  enterContext({ scope: context?.scope, beside });
}

/**
 * Work with no scope of its own, such as the handler of a server from `beforeAll`, goes to the innermost
 * test or assertion that it must be part of.
 */
function adopt(lane: Scope | undefined, beside: Scope[] = []): Scope | undefined {
  let candidates = open.filter(
    (scope) =>
      (scope.kind === 'test' || scope.kind === 'expect') &&
      (!lane || isWithin(scope, lane)) &&
      !beside.some((block) => isWithin(scope, block)),
  );
  if (candidates.length === 0) return undefined;
  const tests = candidates.filter(({ kind }) => kind === 'test');
  if (lane && tests.length === 0) return undefined;
  const ownsLane = tests.length === 1 && lane !== undefined && tests[0]!.parent === lane;
  if (!ownsLane && tests.some(({ overlapped }) => overlapped)) return guard.unowned;
  // A block in a hook that timed out is never closed.
  if (tests[0]) candidates = candidates.filter((scope) => isWithin(scope, tests[0]!));
  const inLineWithAll = (scope: Scope) =>
    candidates.every((other) => isWithin(scope, other) || isWithin(other, scope));
  const innermost = candidates.findLast(inLineWithAll);
  return innermost?.watch || candidates.length === 1 ? innermost : guard.unowned;
}

/** The scope that the running code was started by, when that is known and still open. */
export function ownScope(): Scope | undefined {
  let scope = currentContext()?.scope;
  if (running?.open && !isWithin(scope, running)) scope = running;
  while (scope && !scope.open) scope = scope.parent;
  return scope;
}

/** The scope that answers for the running code. */
export function currentScope(): Scope | undefined {
  if (tracked === 0 && open.length < 2) return open[0];
  const scope = ownScope();
  return scope && scope.kind !== 'lane' ? scope : adopt(scope, currentContext()?.beside);
}

/** The scope in which a new block nests: one that it was started by, or else the one test that is running. */
export function enclosingScope(): Scope | undefined {
  const own = ownScope();
  if (own && own.kind !== 'lane') return own;
  let scope = currentScope();
  if (scope === guard.unowned) return own;
  while (scope && scope.kind !== 'test') scope = scope.parent;
  return scope ?? own;
}
