import fs from 'node:fs';
import path from 'node:path';
import { readTextFile } from '@loopguard/core';

const MAX_FILES = 100_000;
const NOT_THE_PROJECT = /^(\.(?!config$).*|node_modules|coverage)$/;

/** Folders that a build fills. */
export const BUILT = /(^|[\\/])(dist|build|out|\.next|\.nuxt|\.output|_*generated_*)[\\/]/;
export const SOURCE = /\.([cm]?[jt]s|[jt]sx|vue|svelte)$/;

export const isInside = (file: string, folder: string) => file.startsWith(path.join(folder, path.sep));

/** A folder and those above it, nearest first. */
export function foldersFrom(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersFrom(parent)];
}

/** Empty for a file that cannot be read. */
export function textOf(file: string): string {
  try {
    return readTextFile(file);
  } catch {
    return '';
  }
}

function childrenOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    // Tests cannot load from a folder that cannot be read either.
    return [];
  }
}

/** The code and the JSON files in a folder and below it. Gives nothing when there are too many to look through. */
export function projectFiles(top: string): string[] | undefined {
  const files: string[] = [];
  const folders = [top];
  let seen = 0;
  for (const folder of folders) {
    for (const child of childrenOf(folder)) {
      if (++seen > MAX_FILES) return undefined;
      const file = path.join(folder, child.name);
      if (!child.isDirectory()) {
        if (SOURCE.test(file) || file.endsWith('.json')) files.push(file);
      } else if (!NOT_THE_PROJECT.test(child.name)) folders.push(file);
    }
  }
  return files;
}

/** Works a value out when it is first needed. */
export function once<Value>(compute: () => Value): () => Value {
  let known: [Value] | undefined;
  return () => (known ??= [compute()])[0];
}
