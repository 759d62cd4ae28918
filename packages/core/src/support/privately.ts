import fs from 'node:fs';
import { realFs } from './builtins';

export const own = {
  /** While set, wrapped calls are loopguard's own, or those of a callback that it runs. */
  busy: false,
  /** Told when slow work of ours begins and ends, so that its time is charged to nobody. */
  onChange: undefined as (() => void) | undefined,
};

/** Runs `work` with the guard looking away. */
export function unwatched<T>(work: () => T): T {
  if (own.busy) return work();
  own.busy = true;
  own.onChange?.();
  try {
    return work();
  } finally {
    own.busy = false;
    own.onChange?.();
  }
}

/** Runs `work` unwatched and on the real `fs`, so that a test's spies neither see it nor answer for it. */
export function privately<T>(work: () => T): T {
  const borrowed = Object.entries(realFs).map(([name, real]) => {
    const descriptor = Object.getOwnPropertyDescriptor(fs, name)!;
    Reflect.defineProperty(fs, name, { value: real });
    return [name, descriptor] as const;
  });
  try {
    return unwatched(work);
  } finally {
    for (const [name, descriptor] of borrowed) Reflect.defineProperty(fs, name, descriptor);
  }
}
