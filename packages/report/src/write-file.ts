import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { messageOf, UsageError } from '@loopguard/core';

function replace(target: string, contents: string | Uint8Array, mode: number | undefined): void {
  const draft = path.join(path.dirname(target), `.loopguard-${randomUUID()}.tmp`);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  try {
    fs.writeFileSync(draft, contents, { flush: true });
    if (mode !== undefined) fs.chmodSync(draft, mode);
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Leaves the old file or the new one, never half of one. Links and permissions stay as they are. */
export function writeFileAtomically(file: string, contents: string | Uint8Array): void {
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must not be renamed over.
    if (existing && !existing.isFile()) fs.writeFileSync(file, contents);
    else replace(existing ? fs.realpathSync(file) : file, contents, existing?.mode);
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${messageOf(error)}`);
  }
}
