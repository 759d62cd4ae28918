// loopguard's own work. Its calls are no findings, and its time is charged to nobody.
import fs from 'node:fs';
import { now, realFs } from './builtins';
import { createSignal } from './signal';

export let isOwnWork = false;

const change = createSignal();
/** Told when own work begins and ends. */
export const onOwnWorkChange = change.listen;

/** Only for where the frames of `asOwnWork` would cost too much. */
export function setOwnWork(on: boolean): void {
  isOwnWork = on;
  change.emit();
}

/** For work that touches no file, and for the user's callbacks, which must see the test's mocks. */
export function asOwnWork<T>(work: () => T): T {
  if (isOwnWork) return work();
  try {
    setOwnWork(true);
    return work();
  } finally {
    setOwnWork(false);
  }
}

const GARBAGE_LIFE_MS = 3000;
let garbage = { ms: 0, madeAt: -Infinity };

/** How long V8 may still spend on collecting what recent own work, such as parsing, left behind. */
export function ownGarbageMs(): number {
  return now() - garbage.madeAt < GARBAGE_LIFE_MS ? garbage.ms : 0;
}

let hasRealFs = false;

/** What stands in `fs` during `withRealFs`. */
const lentFs: Record<string, unknown> = { ...realFs };

/**
 * Call it as soon as `fs` is wrapped. Code that runs during `withRealFs`, such as a config file, may keep a function
 * that it finds there, and `syncBuiltinESMExports` hands those to every named import. A bare one would hide its calls.
 */
export function lendWrappedFs(): void {
  for (const name of Object.keys(lentFs)) lentFs[name] = Reflect.get(fs, name);
}

/** For own work that reads or loads files: a test's spies on `fs` neither see it nor answer for it. */
export function withRealFs<T>(work: () => T): T {
  if (hasRealFs) return work();
  return asOwnWork(() => {
    const startedAt = now();
    const borrowed = Object.entries(lentFs).map(([name, lent]) => {
      const descriptor = Object.getOwnPropertyDescriptor(fs, name)!;
      Reflect.defineProperty(fs, name, { value: lent });
      return [name, descriptor] as const;
    });
    hasRealFs = true;
    try {
      return work();
    } finally {
      hasRealFs = false;
      for (const [name, descriptor] of borrowed) Reflect.defineProperty(fs, name, descriptor);
      const ms = now() - startedAt;
      if (ms > 5) garbage = { ms: Math.min(ownGarbageMs() + ms / 2, 100), madeAt: now() };
    }
  });
}
