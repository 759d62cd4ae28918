import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { CODE_CACHE_ENV } from '@loopguard/core';

/** Gives workers a folder for compiled code, until this process ends. */
export function offerCodeCache(): void {
  if (process.env[CODE_CACHE_ENV]) return;
  try {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-'));
    process.env[CODE_CACHE_ENV] = folder;
    process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  } catch {
    // With no temporary folder, each worker compiles for itself.
  }
}
