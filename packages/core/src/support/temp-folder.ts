import fs from 'node:fs';
import path from 'node:path';
import { messageOf, UsageError } from './errors';

export { removeIfKilled } from './remove-if-killed';

// Tests that run in this process may replace it.
const { rmSync } = fs;

export function removeFolder(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // On Windows, a worker that still has a file open keeps it. That must not fail a run.
  }
}

const tmpdir = () => process.getBuiltinModule('node:os').tmpdir();

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist',
  ENOTDIR: 'it is not a folder',
  ENOSPC: 'its disk is full',
  EDQUOT: 'its disk quota is used up',
  EROFS: 'it is read-only',
  EACCES: 'this user may not write to it',
};

/** Does work that writes to the system's temporary folder. A failure says what to do about it. */
export function inTempFolder<Result>(write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
    throw new UsageError(
      `cannot use the temporary folder ${tmpdir()}: ${cause}. Set ${variable} to another folder.`,
    );
  }
}

export function makeTempFolder(prefix: string): string {
  return inTempFolder(() => {
    const folder = fs.mkdtempSync(path.join(tmpdir(), prefix));
    try {
      // A full disk may still take an empty folder.
      const probe = path.join(folder, 'probe');
      fs.writeFileSync(probe, Buffer.alloc(4096));
      rmSync(probe);
    } catch (error) {
      removeFolder(folder);
      throw error;
    }
    return folder;
  });
}

/** A private folder that workers find in an environment variable, until it is removed or this process ends. */
export function shareTempFolder(variable: string): { folder: string; remove: () => void } {
  const folder = makeTempFolder('loopguard-');
  function remove(): void {
    delete process.env[variable];
    process.off('exit', remove);
    removeFolder(folder);
  }
  process.env[variable] = folder;
  // Vitest 3 exits from within its own handler, so that later ones never run.
  process.prependOnceListener('exit', remove);
  return { folder, remove };
}
