// Whose call is it? The first rule that applies decides.
//
// 1. Work that an open test or block started belongs to it. Once that has closed, the nearest open scope around it
//    takes its place.
// 2. Other work, such as the handler of a server from `beforeAll`, can go only to a test or an `expectNoBlocking`: one
//    inside the work's unit if it has one, and none that the work itself started and then went on without.
// 3. If there is none, or the unit has no open test, the work belongs to nobody and is not guarded.
// 4. If a test among them has overlapped another, and is not the only test of the work's unit, the work is unowned.
// 5. It goes to the innermost of them that all the others lie in or around, and with no such one it is unowned.

/** A `unit` is all that a concurrent test or suite does, hooks included. Only the test bodies in it are guarded. */
export type ScopeKind = 'test' | 'expect' | 'allow' | 'measure' | 'unit';

/** Asynchronous work can outlive its scope and keeps it alive, so a scope holds nothing large. */
export interface Scope {
  readonly kind: ScopeKind;
  readonly parent: Scope | undefined;
  /** Its asynchronous work is followed. That slows every promise on Node 20, so serial tests do without. */
  tracked: boolean;
  open: boolean;
  /** Another test was open at the same time. */
  overlapped: boolean;
}

/** What is known of where the running work comes from. */
export interface Origin {
  startedBy: Scope | undefined;
  /** Blocks that this work started and did not wait for, so it is no part of them. */
  outside?: Scope[];
}

/** Stands for several open scopes, any of which could have made the call. */
export const UNOWNED: Scope = {
  kind: 'test',
  parent: undefined,
  tracked: false,
  open: true,
  overlapped: true,
};

export function isWithin(scope: Scope | undefined, ancestor: Scope): boolean {
  while (scope && scope !== ancestor) scope = scope.parent;
  return scope !== undefined;
}

export function nearestOpen(scope: Scope | undefined): Scope | undefined {
  while (scope && !scope.open) scope = scope.parent;
  return scope;
}

/** `open` is in the order of opening. */
export function ownerOf({ startedBy, outside = [] }: Origin, open: readonly Scope[]): Scope | undefined {
  const unit = nearestOpen(startedBy);
  if (unit && unit.kind !== 'unit') return unit;

  const takers = open.filter(
    (scope) =>
      (scope.kind === 'test' || scope.kind === 'expect') &&
      (!unit || isWithin(scope, unit)) &&
      !outside.some((block) => isWithin(scope, block)),
  );
  const tests = takers.filter(({ kind }) => kind === 'test');
  const [test] = tests;
  if (takers.length === 0 || (unit && !test)) return undefined;

  const ownsUnit = unit !== undefined && tests.length === 1 && test!.parent === unit;
  if (!ownsUnit && tests.some(({ overlapped }) => overlapped)) return UNOWNED;

  // A block in a hook that timed out is never closed.
  const nested = test ? takers.filter((scope) => isWithin(scope, test)) : takers;
  const isInLine = (scope: Scope) =>
    nested.every((other) => isWithin(scope, other) || isWithin(other, scope));
  return nested.findLast(isInLine) ?? UNOWNED;
}
