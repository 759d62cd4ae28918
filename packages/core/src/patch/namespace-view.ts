// Nobody can change what an ES module exports, but a runner can hand importers a stand-in for its namespace.

type Namespace = Record<PropertyKey, unknown>;

export const isNamespace = (value: unknown): value is Namespace =>
  typeof value === 'object' &&
  value !== null &&
  !Object.isExtensible(value) &&
  (value as Namespace)[Symbol.toStringTag] === 'Module';

/** Gives `change` a view of the namespace that can be changed. The result is that view if it was, or else the namespace. */
export function withWritableView(namespace: Namespace, change: (view: Namespace) => void): Namespace {
  const changes = Object.create(null) as Namespace;
  const holderOf = (key: PropertyKey) => (key in changes ? changes : namespace);
  const view = new Proxy(changes, {
    get: (_, key) => holderOf(key)[key],
    has: (_, key) => key in holderOf(key),
    ownKeys: () => [...new Set([...Reflect.ownKeys(namespace), ...Reflect.ownKeys(changes)])],
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(holderOf(key), key);
      return descriptor && holderOf(key) === namespace ? { ...descriptor, configurable: true } : descriptor;
    },
    defineProperty(_, key, descriptor) {
      if (!(key in changes)) changes[key] = namespace[key];
      return Reflect.defineProperty(changes, key, descriptor);
    },
  });
  change(view);
  return Reflect.ownKeys(changes).length > 0 ? view : namespace;
}
