import path from 'node:path';
import { entriesIn, readTextFile } from '@loopguard/core';

const MAX_FILES = 100_000;
const NOT_THE_PROJECT = /^(\.(?!config$).*|node_modules|coverage)$/;

/** Folders that a build fills. */
export const BUILT = /(^|[\\/])(dist|build|out|\.next|\.nuxt|\.output|_*generated_*)[\\/]/;
export const SOURCE = /\.([cm]?[jt]s|[jt]sx|vue|svelte)$/;

export const isInside = (file: string, folder: string) => file.startsWith(path.join(folder, path.sep));

/** Empty for a file that cannot be read. */
export function textOf(file: string): string {
  try {
    return readTextFile(file);
  } catch {
    return '';
  }
}

/** The code and the JSON files in a folder and below it. Gives nothing when there are too many to look through. */
export function projectFiles(top: string): string[] | undefined {
  const files: string[] = [];
  const folders = [top];
  let seen = 0;
  for (const folder of folders) {
    for (const child of entriesIn(folder)) {
      if (++seen > MAX_FILES) return undefined;
      const file = path.join(folder, child.name);
      if (!child.isDirectory()) {
        if (SOURCE.test(file) || file.endsWith('.json')) files.push(file);
      } else if (!NOT_THE_PROJECT.test(child.name)) folders.push(file);
    }
  }
  return files;
}
