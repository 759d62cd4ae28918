// Ways to run a request that is one call of a function.
import { types } from 'node:util';
import { safely } from '../support/notices';
import { requests, type Request } from './request';
import { routeNames } from './route-names';

/** Nothing tells when a message has been dealt with, so what its listeners start is a part of it for this long. */
const MESSAGE_MS = 10_000;

/** A library's own kind of promise may have methods that its caller needs, so it is not replaced. */
const isPlainPromise = (promise: object) =>
  promise.constructor.name === 'Promise' && Object.keys(promise).length === 0;

/** Begins the request `prefix rest`, such as `trpc orders.list`. Gives nothing while nothing is watched, or with no `rest`. */
export function beginNamed(
  kind: string,
  prefix: string,
  rest: () => string | undefined,
): Request | undefined {
  if (!requests.isFollowing()) return undefined;
  return safely('naming a request', () => {
    const text = rest();
    return text === undefined
      ? undefined
      : requests.begin({ kind, name: routeNames.admit(kind, prefix, text) });
  });
}

/**
 * Runs `work` as the whole of a request, which ends when that returns, throws or settles. Gives its result.
 * Stacks know this function by its name: what called it is the request's client.
 */
export function serveToEnd<T>(
  request: Request | undefined,
  work: () => T,
  isRefusal?: (result: unknown) => boolean,
): T {
  if (!request) return work();
  const end = <Value>(value: Value) => (requests.end(request, isRefusal?.(value) ?? false), value);
  const fail = () => requests.end(request, true);
  let result: T;
  try {
    result = requests.serve(request, work);
  } catch (error) {
    fail();
    throw error;
  }
  // To call `then` on anything else could start its work, as it does for a query builder.
  if (!types.isPromise(result)) return end(result);
  if (!isPlainPromise(result)) {
    void Promise.prototype.then.call(result, end, fail);
    return result;
  }
  // A new promise, so that a rejection which nobody handles stays unhandled.
  return result.then(end, (error: unknown) => {
    fail();
    throw error;
  }) as T;
}

/** For a request whose listeners give nothing to wait for. */
export function serveMessage<T>(request: Request | undefined, work: () => T): T {
  if (!request) return work();
  requests.end(request, false, MESSAGE_MS);
  return requests.serve(request, work);
}

/** What the public `asRequest` does. */
export const serveAs = <T>(name: string, work: () => T): T =>
  serveToEnd(
    beginNamed('named', '', () => name),
    work,
  );
