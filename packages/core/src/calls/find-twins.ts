// Finds each `xSync` or `x_sync` that stands beside an `x`.

/** A capital begins the name of a class. */
const SYNCHRONOUS = /^([^A-Z].*?)(?:Sync|_sync)$/;
/** Enough for `exports.group.subgroup.Class`. */
const MAX_DEPTH = 3;

export type Twin = [holder: object, key: string];

const valueOf = (holder: object, key: string): unknown => Object.getOwnPropertyDescriptor(holder, key)?.value;

/**
 * Matches names before it reads any property. An addon's getter may run when its descriptor is asked for, and on a
 * prototype that may crash the process.
 */
export function twinsIn(holder: object): Twin[] {
  const keys = Object.getOwnPropertyNames(holder);
  const isFunction = (key: string) => typeof valueOf(holder, key) === 'function';
  return keys.flatMap((key): Twin[] => {
    const twin = SYNCHRONOUS.exec(key)?.[1];
    return twin && keys.includes(twin) && isFunction(key) && isFunction(twin) ? [[holder, key]] : [];
  });
}

/** Those among an addon's exports, their objects and their classes. */
export function findTwins(holder: unknown, seen = new Set<unknown>([globalThis]), depth = 0): Twin[] {
  const isData = ArrayBuffer.isView(holder) || Array.isArray(holder);
  if (Object(holder) !== holder || isData || seen.has(holder) || depth > MAX_DEPTH) return [];
  seen.add(holder);
  const inside = Object.getOwnPropertyNames(holder).flatMap((key) => {
    const value = valueOf(holder as object, key);
    if (key !== 'prototype') return findTwins(value, seen, depth + 1);
    return Object(value) === value ? twinsIn(value as object) : [];
  });
  return [...twinsIn(holder as object), ...inside];
}
