import fs from 'node:fs';
import path from 'node:path';
import { readTextFile } from '@loopguard/core';
import { rebaser } from '../../model/paths';
import { repositoryOf } from '../../model/repository';
import type { Report } from '../../model/types';

/** A report may come from anywhere, so it cannot have just any file copied into the page. */
const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro|coffee)$/;

export type SourceReader = (file: string) => string[] | undefined;

/** Gives a site's file as lines: from where the tests ran, or else from the checkout around the current folder. */
export function sourceReader({ runs, folder }: Report): SourceReader {
  const cwd = process.cwd();
  const folders = new Set([
    ...runs.map((run) => path.resolve(run.root, rebaser(folder, run.folder)('.'))),
    path.resolve(repositoryOf(cwd) ?? cwd, folder),
    cwd,
  ]);
  const read: SourceReader = (file) => {
    for (const base of SOURCE_FILE.test(file) ? folders : []) {
      try {
        const found = path.resolve(base, file);
        if (fs.statSync(found).isFile()) return readTextFile(found).split(/\r\n?|\n/);
      } catch {
        // The next folder may have it.
      }
    }
  };
  const cache = new Map<string, string[] | undefined>();
  return (file) => {
    if (!cache.has(file)) cache.set(file, read(file));
    return cache.get(file);
  };
}
