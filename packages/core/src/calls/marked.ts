// Which functions the user has marked. A library's function that calls one leaves the finding to it.
import type { AnyFunction } from '../patch/registry';

const rulesInForce = new WeakMap<object, number>();
const names = new Set<string>();

/** Gives the function to call when the mark is undone. */
export function noteMarked(fn: AnyFunction, name: string): () => void {
  const add = (count: number) => void rulesInForce.set(fn, (rulesInForce.get(fn) ?? 0) + count);
  names.add(name);
  add(1);
  return () => add(-1);
}

export const isMarked = (holder: unknown, name: string): boolean =>
  Object(holder) === holder && !!rulesInForce.get(Reflect.get(holder as object, name) as object);

/**
 * Whether the text of `fn` calls a marked method of `self`, or a marked function of its library's addon.
 * It has to be known before the call, since only the outer of two wrapped calls is a finding.
 */
export function callsMarked(
  fn: AnyFunction,
  self: unknown,
  owner: object,
  addon: object | undefined,
): boolean {
  for (const name of names) {
    const isMethod = isMarked(self, name) || isMarked(owner, name);
    if (!isMethod && !isMarked(addon, name)) continue;
    const text = Function.prototype.toString.call(fn);
    if (text.includes(`.${name}(`) || (!isMethod && text.includes(`${name}.call(`))) return true;
  }
  return false;
}
