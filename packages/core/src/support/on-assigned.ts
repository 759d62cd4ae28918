interface Field {
  object: object;
  value: unknown;
  isListed: boolean;
  listener: (value: never) => void;
}

type Holder = Record<PropertyKey, Field | undefined>;

/**
 * All objects share the accessors of a key, and keep their own state under a hidden symbol. V8 puts accessors in its old
 * generation, so closures there would keep each request, and all that it leads to, until a full collection.
 */
function createAccessors(key: PropertyKey) {
  const slot = Symbol(`loopguard.${String(key)}`);
  function get(this: Holder): unknown {
    return this[slot]?.value;
  }
  function set(this: Holder, value: unknown): void {
    const field = this[slot];
    // A copy that took the accessors without the symbol.
    if (!field) return void Reflect.defineProperty(this, key, { value, writable: true, enumerable: true });
    field.value = value;
    field.isListed ||= Reflect.defineProperty(field.object, key, { enumerable: true });
    field.listener(value as never);
  }
  return { slot, get, set };
}

const accessors = new Map<PropertyKey, ReturnType<typeof createAccessors>>();

/** Tells `listener` after each assignment to `object[key]`. Until the first, the key is not listed. */
export function onAssigned<T extends object, Key extends keyof T>(
  object: T,
  key: Key,
  listener: (value: T[Key]) => void,
): void {
  if (!accessors.has(key)) accessors.set(key, createAccessors(key));
  const { slot, get, set } = accessors.get(key)!;
  const field: Field = { object, value: object[key], isListed: Object.hasOwn(object, key), listener };
  Reflect.defineProperty(object, slot, { value: field, configurable: true });
  Reflect.defineProperty(object, key, { get, set, enumerable: field.isListed, configurable: true });
}
