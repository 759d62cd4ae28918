// Which scopes are open, and where the running code comes from.
import { AsyncLocalStorage } from 'node:async_hooks';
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

const change = createSignal();
const tracking = createSignal<[on: boolean]>();
/** Told when the scope of the running code may have changed, and before a scope closes. */
export const onScopeChange = change.listen;
export const onTrackingChange = tracking.listen;

const storage = new AsyncLocalStorage<Origin | undefined>();
/** Each with what is to be done as it closes. */
const closers = new Map<Scope, () => void>();
const open: Scope[] = [];
let tracked = 0;
/** The untracked scope whose synchronous part is running. */
let running: Scope | undefined;

export const openScopes: readonly Scope[] = open;
export const isTracking = (): boolean => tracked > 0;

export function openScope(
  kind: ScopeKind,
  { parent, track, onClose }: { parent?: Scope; track: boolean; onClose?: () => void },
): Scope {
  const scope: Scope = { kind, parent, tracked: track, open: true, overlapped: false };
  if (kind === 'test') {
    for (const other of open) if (other.kind === 'test') other.overlapped = scope.overlapped = true;
  }
  open.push(scope);
  if (onClose) closers.set(scope, onClose);
  if (track && tracked++ === 0) tracking.emit(true);
  return scope;
}

export function closeScope(scope: Scope): void {
  if (!scope.open) return;
  change.emit();
  // A test that timed out leaves its blocks unfinished.
  if (scope.kind === 'test')
    for (const child of open.slice()) if (child !== scope && isWithin(child, scope)) closeScope(child);
  closers.get(scope)?.();
  closers.delete(scope);
  scope.open = false;
  open.splice(open.indexOf(scope), 1);
  if (scope.tracked && --tracked === 0) {
    storage.disable();
    tracking.emit(false);
  }
  change.emit();
}

/** Calls `fn` as part of the scope. Stacks know this function by its name: loads outside it exempt nothing. */
export function runInScope<T>(scope: Scope, fn: () => T): T {
  const outer = running;
  running = scope.tracked ? undefined : scope;
  try {
    if (scope.tracked && scope.open) return storage.run({ startedBy: scope }, () => (change.emit(), fn()));
    change.emit();
    return fn();
  } finally {
    running = outer;
    change.emit();
  }
}

const currentOrigin = (): Origin | undefined => (tracked > 0 ? storage.getStore() : undefined);

/** Gives the rest of the running callback, and what it starts, this origin. */
export function enterOrigin(origin: Origin | undefined): void {
  if (tracked === 0) return;
  storage.enterWith(origin);
  change.emit();
}

/** Notes that the running code goes on without waiting for a block that it has just started. */
export function continueOutside(block: Scope): void {
  const { startedBy, outside = [] } = currentOrigin() ?? {};
  if (startedBy?.open && startedBy.kind !== 'unit') return;
  enterOrigin({ startedBy, outside: [...outside.filter((other) => other.open), block] });
}

/** The scope that the running code was started by, when that is known and still open. */
export function startingScope(): Scope | undefined {
  const scope = currentOrigin()?.startedBy;
  return running?.open && !isWithin(scope, running) ? running : nearestOpen(scope);
}

/** The scope that answers for the running code. */
export function currentScope(): Scope | undefined {
  if (tracked === 0 && open.length < 2) return open[0];
  return ownerOf({ startedBy: startingScope(), outside: currentOrigin()?.outside }, open);
}

/** The scope in which a new block nests: one that it was started by, or else the one test that is running. */
export function enclosingScope(): Scope | undefined {
  const starter = startingScope();
  if (starter && starter.kind !== 'unit') return starter;
  let scope = currentScope();
  if (scope === UNOWNED) return starter;
  while (scope && scope.kind !== 'test') scope = scope.parent;
  return scope ?? starter;
}
