import { runToEnd, unwrap } from '@loopguard/core/worker';

type Body = (this: unknown, ...args: unknown[]) => unknown;

export interface Scope<Result = unknown> {
  run: <T>(fn: () => T) => T;
  close(): Result;
}

function* closingAfter(steps: Generator, scope: Scope): Generator {
  try {
    return (yield* steps) as unknown;
  } finally {
    scope.close();
  }
}

function runWithDone(scope: Scope, body: Body, self: unknown, done: Body): unknown {
  const closingDone = new Proxy(done, {
    apply(target, doneSelf, args) {
      // What the body does right after calling it still counts.
      void Promise.resolve().then(() => scope.close());
      return Reflect.apply(target, doneSelf, args);
    },
  });
  try {
    return scope.run(() => body.call(self, closingDone));
  } catch (error) {
    scope.close();
    throw error;
  }
}

/** Runs a test or hook in the scope that `open` gives. A Proxy keeps what Jest looks at: `length`, and being a generator. */
export function intercept<Fn extends object>(fn: Fn, open: () => Scope): Fn {
  return new Proxy(fn as Body, {
    apply(body, self, args: unknown[]) {
      const scope = open();
      // Bound, to add no frame to the stack that each `expect()` captures.
      const call = Function.prototype.bind.call(body, self, ...args) as () => unknown;
      if (typeof args[0] === 'function') return runWithDone(scope, body, self, args[0] as Body);
      if (body.constructor.name === 'GeneratorFunction') return closingAfter(call() as Generator, scope);
      return runToEnd(scope, call, (settled) => {
        scope.close();
        return unwrap(settled);
      });
    },
  }) as Fn;
}
