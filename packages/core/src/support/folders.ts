import fs from 'node:fs';
import path from 'node:path';

// Saved before a test can mock it.
const { readdirSync } = fs;

/** A folder and those above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** What a folder holds. Empty for one that cannot be read. */
export function entriesIn(folder: string): fs.Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
