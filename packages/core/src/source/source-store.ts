// Keeps what was worked out from a source file on disk, for other workers and for later runs.
//
// An entry begins with all that it depends on: the code that made it, the file's path and the file's whole text. So
// it cannot be stale, whatever the clocks say. A real hash would need `node:crypto`, which tests mock.
import fs from 'node:fs';
import path from 'node:path';
import { now, realFs } from '../support/builtins';
import { debug } from '../support/debug';
import { messageOf } from '../support/errors';
import { withRealFs } from '../support/own-work';

// Saved before they are wrapped or mocked.
const { mkdirSync, readdirSync, renameSync, unlinkSync } = fs;

/** A file has one entry, which each edit replaces. Only files that come and go can fill a folder. */
const MAX_ENTRIES = 5000;

export interface SourceStore {
  /** What was written for this file when it had exactly this text. */
  read(file: string, text: string): string | undefined;
  write(file: string, text: string, value: string): void;
}

/** Names entries, and tells a damaged one. It reads four bytes a step, since it runs before V8 has optimised it. */
function checksum(bytes: Uint8Array): string {
  const words = new Int32Array(Math.ceil(bytes.length / 4));
  new Uint8Array(words.buffer).set(bytes);
  let sum = bytes.length;
  for (let index = 0; index < words.length; index++)
    sum = Math.imul(((sum << 13) | (sum >>> 19)) ^ words[index]!, 0x01000193);
  return (sum >>> 0).toString(16).padStart(8, '0');
}

/** Without the store, a run is only slower. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return withRealFs(work);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') debug(`the source cache: ${messageOf(error)}`);
    return undefined;
  }
}

/** `maker` must change whenever the code that works the values out does. Entries go to the first folder that takes them. */
export function createSourceStore(folders: string[], maker: string, maxEntries = MAX_ENTRIES): SourceStore {
  const counted = new Set<string>();
  const entryIn = (folder: string, file: string) => path.join(folder, checksum(Buffer.from(file)));
  const headOf = (file: string, text: string) =>
    Buffer.from(`${JSON.stringify([maker, file, text.length])}\n${text}\n`);

  function readEntry(entry: string, head: Buffer): string | undefined {
    const stored = realFs.readFileSync(entry);
    const [sum, value] = [stored.subarray(head.length, head.length + 8), stored.subarray(head.length + 8)];
    const isIntact = head.equals(stored.subarray(0, head.length)) && sum.toString() === checksum(value);
    return isIntact ? value.toString() : undefined;
  }

  function emptyIfFull(folder: string): void {
    if (counted.has(folder)) return;
    counted.add(folder);
    const names = readdirSync(folder);
    if (names.length >= maxEntries)
      for (const name of names) attempt(() => unlinkSync(path.join(folder, name)));
  }

  function writeEntry(folder: string, file: string, contents: Buffer): true {
    mkdirSync(folder, { recursive: true });
    emptyIfFull(folder);
    const entry = entryIn(folder, file);
    // Other workers see the whole entry or none of it.
    const draft = `${entry}.${process.pid}-${now()}`;
    try {
      realFs.writeFileSync(draft, contents, { flag: 'wx', mode: 0o600 });
      renameSync(draft, entry);
    } catch (error) {
      attempt(() => unlinkSync(draft));
      throw error;
    }
    return true;
  }

  return {
    read(file, text) {
      const head = headOf(file, text);
      for (const folder of folders) {
        const value = attempt(() => readEntry(entryIn(folder, file), head));
        if (value !== undefined) return value;
      }
      return undefined;
    },
    write(file, text, value) {
      const bytes = Buffer.from(value);
      const contents = Buffer.concat([headOf(file, text), Buffer.from(checksum(bytes)), bytes]);
      folders.some((folder) => attempt(() => writeEntry(folder, file, contents)));
    },
  };
}

/** The store of one cache. It has none until `shareThrough` is called, and opens that on first need. */
export function createSharing() {
  let open: (() => SourceStore | undefined) | undefined;
  let store: SourceStore | undefined;
  return {
    shareThrough: (openStore: typeof open): void => void ([open, store] = [openStore, undefined]),
    store: (): SourceStore | undefined => (store ??= open?.()),
  };
}
