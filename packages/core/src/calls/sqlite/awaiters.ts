// Who awaits the promise job that is running. An ORM's query object is a thenable: it runs in a job of its own, for
// which V8 shows no waiting callers. V8 does show them for a job whose promise leads on to theirs, so we make one.
import { captureStack, type CallSite } from '../../stack/capture';

type Listener = (sites: CallSite[]) => void;

const ignore = () => {};
let target: Promise<unknown> | undefined;

function giveTarget(executor: (resolve: () => void, reject: () => void) => void) {
  executor(ignore, ignore);
  return target;
}

/** One for all links, since V8 is slow to take on a new prototype. */
const linkPrototype = Object.create(Promise.prototype, {
  constructor: { value: { [Symbol.species]: giveTarget } },
}) as object;

/** Makes `promise` the result of `link.then()`, by way of the species constructor. That settles nothing. */
function leadTo(link: Promise<unknown>, promise: Promise<unknown>): void {
  target = promise;
  void (Object.setPrototypeOf(link, linkPrototype) as Promise<unknown>).then();
  target = undefined;
}

/** Those of the running job, which share one look. */
let listeners: Listener[] | undefined;

/** Tells the waiting callers in a later microtask, before any of them goes on. Outside a promise job it tells nothing. */
export function findAwaiters(listener: Listener): void {
  if (listeners) return void listeners.push(listener);
  const told = (listeners = [listener]);
  let isLinked = false;
  const link = Promise.resolve().then(function look() {
    const sites = isLinked ? captureStack(look) : undefined;
    if (sites) for (const tell of told) tell(sites);
  });
  function end(promise?: Promise<unknown>): void {
    stop();
    listeners = undefined;
    isLinked = promise !== undefined;
    if (promise) leadTo(link, promise);
  }
  // Only the `after` hook tells which promise the running job belongs to.
  const { promiseHooks } = process.getBuiltinModule('node:v8');
  const stop = promiseHooks.createHook({ before: () => end(), after: end }) as () => void;
}
