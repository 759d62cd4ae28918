import fs from 'node:fs';
import path from 'node:path';
import type { BaselineEntry } from '@loopguard/core';
import type { Report } from '@loopguard/report';
import { foldersUpFrom, type Project } from './project';

/**
 * A config above the package gives its baseline to other packages too, whose tests did not run.
 * Gives the entries that may be theirs: all but those of this package's files and of deleted ones.
 */
export function entriesOfOtherPackages(
  { dir }: Project,
  report: Report,
  baselineFile: string,
  entries: BaselineEntry[],
): BaselineEntry[] {
  const above = foldersUpFrom(dir).slice(1);
  const root = report.runs
    .flatMap((run) =>
      run.files
        .filter(({ baseline }) => baseline !== false && path.resolve(run.root, baseline) === baselineFile)
        .map((file) => path.resolve(run.root, file.root)),
    )
    .find((folder) => above.includes(folder));
  if (root === undefined) return [];
  return entries.filter((entry) => {
    if (entry.file === undefined) return true;
    const file = path.resolve(root, entry.file.replaceAll('\\', '/'));
    return !foldersUpFrom(file).includes(dir) && fs.existsSync(file);
  });
}
