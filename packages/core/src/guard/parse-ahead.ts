// On a fresh machine, each of Vitest's workers would load the parser for its few files, and end before V8 has made it
// fast. The baseline says which files they will ask about, so one thread parses those while the first tests load.
import fs from 'node:fs';
import { question } from '../source/ask';
import { outlines } from '../source/outline-cache';
import { readSource } from '../source/parse';
import { lastingCacheFolder, openLastingStore } from '../stack/share-caches';
import { debug } from '../support/debug';
import { realPath } from '../support/paths';

/** For fewer, starting the thread takes longer than parsing them. */
const LEAST_FILES = 4;

const storeOutlines = question('store-outlines', (files: string[]) => {
  outlines.shareThrough(() => openLastingStore('outlines'));
  for (const file of files) outlines.outlineOf(realPath(file));
});

function canWriteCache(): boolean {
  const folder = lastingCacheFolder();
  if (!folder) return false;
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The thread goes through them in order, so the last tells whether an earlier run did this. */
function isCached(files: readonly string[]): boolean {
  for (const file of files.toReversed()) {
    const text = readSource(file);
    if (text !== undefined) return openLastingStore('outlines')?.read(realPath(file), text) !== undefined;
  }
  return true;
}

/** Fills the cache in the background. Nobody waits for it: a worker that finds no entry parses the file itself. */
export function parseAhead(knownFiles: readonly string[]): void {
  const files = knownFiles.filter((file) => /\.[cm]?[jt]sx?$/.test(file));
  if (files.length < LEAST_FILES || isCached(files) || !canWriteCache()) return;
  debug(`another thread parses the ${files.length} files of the baseline`);
  storeOutlines.inBackground(files);
}
