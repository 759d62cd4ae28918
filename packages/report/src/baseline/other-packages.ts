import fs from 'node:fs';
import path from 'node:path';
import type { BaselineEntry } from '@loopguard/core';
import type { Report } from '../model/types';

const isInside = (file: string, folder: string) => file.startsWith(path.join(folder, path.sep));

/**
 * A config above the package in `dir` gives its baseline to other packages too, whose tests did not run.
 * Gives the entries that may be theirs: all but those of this package's files and of deleted ones.
 */
export function entriesOfOtherPackages(
  dir: string,
  report: Report,
  baselineFile: string,
  entries: BaselineEntry[],
): BaselineEntry[] {
  const root = report.runs
    .flatMap((run) =>
      run.files
        .filter(({ baseline }) => baseline !== false && path.resolve(run.root, baseline) === baselineFile)
        .map((file) => path.resolve(run.root, file.root)),
    )
    .find((folder) => isInside(dir, folder));
  if (root === undefined) return [];
  return entries.filter((entry) => {
    if (entry.file === undefined) return true;
    const file = path.resolve(root, entry.file.replaceAll('\\', '/'));
    return !isInside(file, dir) && fs.existsSync(file);
  });
}
