// The wrapper around a library's function. Unlike Node's, it gives way to what the user has marked.
import type { BlockingRule } from '../catalogue/catalogue';
import type { AnyFunction, Wrap } from '../patch/registry';
import { watched } from './wrap';

interface Wrapped {
  original: AnyFunction;
  /** What `markBlocking` has put in the rule's place, latest last. */
  marks: AnyFunction[];
}

/** Whether a call is none of the rule's business. `wrapper` is the function that was called. */
export type Bypass = (self: unknown, args: unknown[], wrapper: AnyFunction) => unknown;

const wrapped = new WeakMap<object, Wrapped>();
/** A function that is exported twice, by name and on the default export, stays one function. */
const wrappersByOriginal = new WeakMap<AnyFunction, AnyFunction>();

function createWrapper(original: AnyFunction, seen: AnyFunction, bypass?: Bypass): AnyFunction {
  const marks: AnyFunction[] = [];
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    if (new.target) return Reflect.construct(original, args, new.target === wrapper ? original : new.target);
    return Reflect.apply(marks.at(-1) ?? (bypass?.(this, args, wrapper) ? original : seen), this, args);
  }
  wrapped.set(wrapper, { original, marks });
  wrappersByOriginal.set(original, wrapper);
  return wrapper;
}

/** Makes `wrap` give way to `bypass`, and to what the user marks. */
export const libraryWrapper =
  (wrap: Wrap, bypass?: Bypass): Wrap =>
  (original) =>
    wrappersByOriginal.get(original) ?? createWrapper(original, wrap(original), bypass);

/** The function beneath a library's wrapper. Any other function is given back. */
export const withoutRule = (fn: AnyFunction): AnyFunction => wrapped.get(fn)?.original ?? fn;

/** Puts a user's rule in place of a library's, in every copy of the function. Gives the undo, if it is a library's. */
export function overrideRule(fn: AnyFunction, rule: BlockingRule): (() => void) | undefined {
  const { original, marks } = wrapped.get(fn) ?? {};
  if (!original || !marks) return undefined;
  const mark = watched(rule)(marks.at(-1) ?? original);
  marks.push(mark);
  return () => {
    if (marks.includes(mark)) marks.splice(marks.indexOf(mark), 1);
  };
}
