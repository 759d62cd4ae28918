import path from 'node:path';
import { entriesIn } from '@loopguard/core';
import picomatch from 'picomatch';

/** What a folder holds, without dependencies and hidden files. */
const entriesOf = (dir: string) =>
  entriesIn(dir).filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'));

/** A folder of the project and all those below it. Links are not followed. */
export const foldersBelow = (dir: string): string[] => [
  dir,
  ...entriesOf(dir).flatMap((entry) => (entry.isDirectory() ? foldersBelow(path.join(dir, entry.name)) : [])),
];

/** The folders and config files that an item of Jest's `projects` stands for. */
export function expandFolders(dir: string, pattern: string): string[] {
  const { base, glob } = picomatch.scan(pattern.replace(/^<rootDir>[\\/]?|\/$/g, ''));
  const from = path.resolve(dir, base);
  if (!glob) return [from];
  const matches = picomatch(glob);
  return foldersBelow(from)
    .flatMap((folder) =>
      entriesOf(folder)
        .filter((entry) => entry.isDirectory() || /\.([cm]?[jt]s|json)$/.test(entry.name))
        .map(({ name }) => path.join(folder, name)),
    )
    .filter((file) => matches(path.relative(from, file).replaceAll(path.sep, '/')));
}
