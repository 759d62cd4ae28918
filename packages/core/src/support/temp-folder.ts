import fs from 'node:fs';
import path from 'node:path';

// Tests that run in this process may replace it.
const { rmSync } = fs;

export function removeFolder(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // On Windows, a worker that still has a file open keeps it. That must not fail a run.
  }
}

/** A private folder that workers find in an environment variable, until it is removed or this process ends. */
export function shareTempFolder(variable: string): { folder: string; remove: () => void } {
  const folder = fs.mkdtempSync(path.join(process.getBuiltinModule('node:os').tmpdir(), 'loopguard-'));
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
