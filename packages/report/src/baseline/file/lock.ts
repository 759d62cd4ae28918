import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { messageOf, UsageError } from '@loopguard/core';

/** A lock is held for one read and one write, so one of this age was left by a writer that was killed. */
const ABANDONED_MS = 20_000;

function take(lock: string): boolean {
  try {
    fs.closeSync(fs.openSync(lock, 'wx'));
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function isAbandoned(lock: string): boolean {
  const stats = fs.lstatSync(lock, { throwIfNoEntry: false });
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) > ABANDONED_MS;
}

/** Under a lock of its own, or the slower of two waiters would remove what the quicker has just taken. */
function clearAbandoned(lock: string): void {
  if (!isAbandoned(lock)) return;
  const guard = `${lock}.lock`;
  if (!take(guard)) return clearAbandoned(guard);
  if (isAbandoned(lock)) fs.rmSync(lock, { force: true });
  fs.rmSync(guard, { force: true });
}

async function acquire(file: string): Promise<string> {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const lock = `${fs.existsSync(file) ? fs.realpathSync(file) : file}.lock`;
  for (let denied = 0; ; await setTimeout(10 + Math.random() * 40)) {
    try {
      if (take(lock)) return lock;
      clearAbandoned(lock);
    } catch (error) {
      // Windows denies access to a file that another process is just deleting.
      if ((error as NodeJS.ErrnoException).code !== 'EPERM' || ++denied > 20) throw error;
    }
  }
}

/** Runs `work` while no other loopguard process works on the file. */
export async function withLock<Result>(file: string, work: () => Result): Promise<Result> {
  const lock = await acquire(file).catch((error: unknown) => {
    throw new UsageError(`cannot write ${file}: ${messageOf(error)}`);
  });
  try {
    return work();
  } finally {
    fs.rmSync(lock, { force: true, maxRetries: 3 });
  }
}
