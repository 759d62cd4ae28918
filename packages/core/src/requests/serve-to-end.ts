import { types } from 'node:util';
import { requests, type Request } from './request';

/** A library's own kind of promise may have methods that its caller needs, so it is not replaced. */
const isPlainPromise = (promise: object) =>
  promise.constructor.name === 'Promise' && Object.keys(promise).length === 0;

/** Runs `work` as the whole of a request, which ends when that returns, throws or settles. Gives its result. */
export function serveToEnd<T>(request: Request, work: () => T, isRefusal?: (result: unknown) => boolean): T {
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
