// Bundled into each entry point, so that the promises here are those of the caller's realm.
import { isThenable } from '../support/thenable';

export interface Runnable {
  run<T>(fn: () => T): T;
  /** The function has returned a promise, and its caller goes on. */
  detach?(): void;
}

/** How a function ended. */
export type Settled = { failed: false; value: unknown } | { failed: true; error: unknown };

/** Stacks know this function by its name: loads that are waiting outside it exempt nothing. */
async function awaitInScope(pending: PromiseLike<unknown>, end: (settled: Settled) => unknown) {
  let value: unknown;
  try {
    value = await pending;
  } catch (error) {
    return end({ failed: true, error });
  }
  return end({ failed: false, value });
}

/** Runs `fn` in a scope and gives what `end` makes of its settled: at once, or as a promise if `fn` gave one. */
export function runToEnd(scope: Runnable, fn: () => unknown, end: (settled: Settled) => unknown): unknown {
  let value: unknown;
  try {
    value = scope.run(fn);
  } catch (error) {
    return end({ failed: true, error });
  }
  if (!isThenable(value)) return end({ failed: false, value });
  const pending = value;
  // A query builder or a request starts its work when it is awaited, so that happens inside the scope.
  const result = scope.run(() => awaitInScope(pending, end));
  scope.detach?.();
  return result;
}

export function unwrap(settled: Settled): unknown {
  if (settled.failed) throw settled.error;
  return settled.value;
}
