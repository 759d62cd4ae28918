import path from 'node:path';

/** From one native path to another, with forward slashes. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).split(path.sep).join('/') || '.';
}

/** The deepest folder that holds all of these relative folders. */
export function commonFolder(folders: Iterable<string>): string {
  const [first = [], ...others] = [...new Set(folders)].map((folder) => folder.split('/'));
  const end = first.findIndex((part, index) => others.some((parts) => parts[index] !== part));
  return (end < 0 ? first : first.slice(0, end)).join('/') || '.';
}

/** Turns paths relative to `from` into paths relative to `to`. Both folders are relative to the same place. */
export function rebaser(from: string, to: string): (file: string) => string {
  if (from === to) return (file) => file;
  // The extra depth keeps a leading `..` from being lost at the top.
  const top = '/_'.repeat(32);
  const { posix } = path;
  return (file) => posix.relative(posix.join(top, to), posix.join(top, from, file)) || '.';
}

/** By code unit, so that the order is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
