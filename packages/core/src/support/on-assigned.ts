/** Tells `listener` after each assignment to `object[key]`. Until the first, the key is not listed. */
export function onAssigned<T extends object, Key extends keyof T>(
  object: T,
  key: Key,
  listener: (value: T[Key]) => void,
): void {
  let value = object[key];
  let isListed = Object.hasOwn(object, key);
  Reflect.defineProperty(object, key, {
    get: () => value,
    set(next: T[Key]) {
      value = next;
      if (!isListed) isListed = Reflect.defineProperty(object, key, { enumerable: true });
      listener(next);
    },
    enumerable: isListed,
    configurable: true,
  });
}
