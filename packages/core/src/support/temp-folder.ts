import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** A private folder that workers find in an environment variable, until it is removed or this process ends. */
export function shareTempFolder(variable: string): { folder: string; remove: () => void } {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-'));
  function remove(): void {
    delete process.env[variable];
    process.off('exit', remove);
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
  process.env[variable] = folder;
  process.once('exit', remove);
  return { folder, remove };
}
