// Node's own functions, saved before tests fake, spy on or mock them, and before we wrap them.
import fs from 'node:fs';
import { performance } from 'node:perf_hooks';
import timers from 'node:timers';

export const now = performance.now.bind(performance);
export const { setImmediate, setInterval, clearInterval, setTimeout, clearTimeout } = timers;
export const { queueMicrotask } = globalThis;

/** What our lazy loads and source reads use, directly or through Node's loader. */
export const realFs = {
  readFileSync: fs.readFileSync,
  realpathSync: fs.realpathSync,
  existsSync: fs.existsSync,
  statSync: fs.statSync,
  openSync: fs.openSync,
  readSync: fs.readSync,
  closeSync: fs.closeSync,
  writeSync: fs.writeSync,
  writeFileSync: fs.writeFileSync,
};

/** A file that Node's permission model hides does not exist. */
export function exists(file: string): boolean {
  try {
    return realFs.existsSync(file);
  } catch {
    return false;
  }
}

/** The globals of a test sandbox, or of Node itself. */
export type Realm = typeof globalThis;
