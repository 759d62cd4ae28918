// Nobody can change what an ES module exports, or an addon's read-only exports, but importers can be handed a stand-in.

export const isNamespace = (value: unknown): value is object =>
  typeof value === 'object' &&
  value !== null &&
  !Object.isExtensible(value) &&
  Reflect.get(value, Symbol.toStringTag) === 'Module';

/** Gives `change` a view of the exports that can be changed. The result is that view if it was, or else the exports. */
export function withWritableView(exports: object, change: (view: object) => void): object {
  const changes = Object.create(null) as Record<PropertyKey, unknown>;
  const holderOf = (key: PropertyKey) => (key in changes ? changes : exports);
  const view = new Proxy(changes, {
    get: (_, key) => Reflect.get(holderOf(key), key) as unknown,
    set: (_, key, value) => Reflect.set(holderOf(key), key, value),
    has: (_, key) => key in holderOf(key),
    getPrototypeOf: () => Reflect.getPrototypeOf(exports),
    ownKeys: () => [...new Set([...Reflect.ownKeys(exports), ...Reflect.ownKeys(changes)])],
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(holderOf(key), key);
      return descriptor && holderOf(key) === exports ? { ...descriptor, configurable: true } : descriptor;
    },
    defineProperty(_, key, descriptor) {
      const before = key in changes ? undefined : Reflect.getOwnPropertyDescriptor(exports, key);
      if (before) Reflect.defineProperty(changes, key, { ...before, configurable: true });
      return Reflect.defineProperty(changes, key, descriptor);
    },
  });
  change(view);
  return Reflect.ownKeys(changes).length > 0 ? view : exports;
}
