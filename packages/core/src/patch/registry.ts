// The one place that replaces a function.
import { syncBuiltinESMExports } from 'node:module';

export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;
export type Wrap = (original: AnyFunction) => AnyFunction;

interface Slot {
  owner: object;
  key: PropertyKey;
  wrap: Wrap;
  original: AnyFunction;
  /** The wrapper that was last seen in place. */
  seen?: AnyFunction;
}

const wrappers = new WeakSet<object>();
/** Patches of Node's own modules, which stay for the life of the thread. */
const lasting: Slot[] = [];

export const isWrapper = (value: unknown): boolean => wrappers.has(value as object);
const valueOf = (owner: object, key: PropertyKey) => (owner as Record<PropertyKey, unknown>)[key];

/** The object, or the one among its prototypes, that has this function. */
export function ownerOf(holder: object | null, key: string): object | undefined {
  if (!holder || typeof Reflect.get(holder, key) !== 'function') return undefined;
  return Object.hasOwn(holder, key) ? holder : ownerOf(Reflect.getPrototypeOf(holder), key);
}

function isListed(owner: object | null, key: PropertyKey): boolean {
  if (!owner) return false;
  return (
    Reflect.getOwnPropertyDescriptor(owner, key)?.enumerable ?? isListed(Reflect.getPrototypeOf(owner), key)
  );
}

function disguise(wrapper: AnyFunction, original: AnyFunction): void {
  for (const key of Reflect.ownKeys(original)) {
    if (key === 'arguments' || key === 'caller') continue;
    Reflect.defineProperty(wrapper, key, Reflect.getOwnPropertyDescriptor(original, key)!);
  }
  Reflect.setPrototypeOf(wrapper, Reflect.getPrototypeOf(original));
}

/** Replaces `owner[key]`, own or inherited. Gives the undo, or nothing when it cannot be replaced. */
export function replace(owner: object, key: PropertyKey, wrap: Wrap): (() => void) | undefined {
  const original = valueOf(owner, key);
  if (typeof original !== 'function') return undefined;
  const before = Reflect.getOwnPropertyDescriptor(owner, key);
  const wrapper = wrap(original as AnyFunction);
  disguise(wrapper, original as AnyFunction);
  wrappers.add(wrapper);
  // `for … in` goes on listing an inherited method.
  const enumerable = before?.enumerable ?? isListed(owner, key);
  const shape = before && 'value' in before ? {} : { writable: true, configurable: true, enumerable };
  if (!Reflect.defineProperty(owner, key, { ...shape, value: wrapper })) return undefined;
  return () => {
    if (valueOf(owner, key) !== wrapper) return;
    if (before) Reflect.defineProperty(owner, key, before);
    else Reflect.deleteProperty(owner, key);
  };
}

/** Its wrapper reads `inner.emit` at each call, since others may patch an inherited `emit` where it comes from. */
export type WrapEmit = (inner: { readonly emit: AnyFunction }) => AnyFunction;

/** Replaces the `emit` of a class. */
export function replaceEmit(prototype: object, wrap: WrapEmit): (() => void) | undefined {
  const parent = Reflect.getPrototypeOf(prototype) as { emit: AnyFunction };
  return replace(prototype, 'emit', (emit) => wrap(Object.hasOwn(prototype, 'emit') ? { emit } : parent));
}

/** Replaces a function unless it is ours already. */
export function replaceOnce(owner: object | undefined, key: PropertyKey, wrap: Wrap): void {
  if (owner && !isWrapper(valueOf(owner, key))) replace(owner, key, wrap);
}

/** Replaces a function of Node, and remembers it for `restoreLostPatches`. */
export function replaceForGood(owner: object, key: PropertyKey, wrap: Wrap): (() => void) | undefined {
  const original = valueOf(owner, key) as AnyFunction;
  const undo = replace(owner, key, wrap);
  if (!undo) return undefined;
  const slot = { owner, key, wrap, original };
  lasting.push(slot);
  return () => {
    lasting.splice(lasting.indexOf(slot), 1);
    undo();
  };
}

/** A spy, or a wrapper made with shimmer as OpenTelemetry's are. */
const isForeign = (fn: AnyFunction) => '_isMockFunction' in fn || '__wrapped' in fn || 'isSinonProxy' in fn;

/** Whoever patched a function before us removes our wrapper too when they restore it. */
export function restoreLostPatches(): void {
  let changed = false;
  for (const slot of lasting) {
    const current = valueOf(slot.owner, slot.key) as AnyFunction;
    if (current === slot.seen) continue;
    if (isWrapper(current)) slot.seen = current;
    else if (current === slot.original || isForeign(slot.original)) {
      slot.original = current;
      changed = replace(slot.owner, slot.key, slot.wrap) !== undefined || changed;
    }
  }
  if (changed) syncBuiltinESMExports();
}
