// An `include` that matches no file switches the guard off, so that is said.
import fs from 'node:fs';
import path from 'node:path';
import type { Settings } from '../rules/settings';
import { entriesIn } from '../support/folders';
import { normalizeGlob } from '../support/globs';
import { quote } from '../support/text';

/** Past this many names, the search gives up and says nothing. */
const MAX_NAMES = 20_000;

function matchesAnyFile({ root, include, includeGlobs }: Settings): boolean {
  // Only the folders in which a glob can match are read.
  const starts = includeGlobs.map((glob) =>
    glob.startsWith('!') ? '' : normalizeGlob(glob, root).replace(/[^/]*[*?{].*/s, ''),
  );
  if (
    starts.some(
      (start) => include!(start) && fs.statSync(path.join(root, start), { throwIfNoEntry: false })?.isFile(),
    )
  )
    return true;
  const folders = new Set(starts);
  let names = 0;
  for (const folder of folders) {
    for (const entry of entriesIn(path.join(root, folder))) {
      const file = path.posix.join(folder, entry.name);
      if (++names > MAX_NAMES || (!entry.isDirectory() && include!(file))) return true;
      if (entry.isDirectory() && !/^(node_modules|\.git)$/.test(entry.name)) folders.add(file);
    }
  }
  return false;
}

const known = new Map<string, boolean>();

export function emptyIncludeNotice(settings: Settings): string | undefined {
  const { root, include, includeGlobs } = settings;
  if (!include) return undefined;
  const key = [root, ...includeGlobs].join('\0');
  if (!known.has(key)) known.set(key, matchesAnyFile(settings));
  if (known.get(key)) return undefined;
  return `include: [${includeGlobs.map(quote).join(', ')}] matches no file, so your code is not guarded. Globs are relative to the root, ${root}.`;
}
