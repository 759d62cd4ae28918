// A new config moves the root, and with it the place where the baseline is looked for.
import fs from 'node:fs';
import path from 'node:path';
import { foldersUpFrom, foundOf, readBaseline, slashed, strayBaselineNotice } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { coverageOf, moveEntry } from '../model/coverage';
import { relativePath } from '../model/paths';
import type { Report, Run, TestFile } from '../model/types';
import { baselinesOf, type BaselineUse } from './baselines-of';
import { uncovered } from './entries';

export interface StrayBaseline {
  file: string;
  /** Those that cover one of the findings, as they are stored. */
  stored: BaselineEntry[];
  /** The same, relative to the tests' root. */
  entries: BaselineEntry[];
}

const unknownIn = ({ tests }: TestFile) =>
  tests.flatMap(({ findings }) => findings.filter(({ baselined }) => !baselined).map(foundOf));

function readQuietly(file: string): BaselineEntry[] {
  try {
    return readBaseline(file);
  } catch {
    // These tests do not read it, so its faults are not theirs.
    return [];
  }
}

/** The baselines that these tests would read under another root, and that know a finding which their own does not. */
export function strayBaselines(use: BaselineUse, { runs }: Pick<Report, 'runs'>): StrayBaseline[] {
  const [root] = use.roots as [string];
  const unknown = use.testFiles.flatMap(unknownIn);
  if (unknown.length === 0) return [];
  const covered = coverageOf(unknown);
  const starts = new Set([
    ...runs.map((run) => run.root),
    ...use.testFiles.map(({ file }) => path.dirname(file)),
  ]);
  return [...new Set([...starts].flatMap(foldersUpFrom))].flatMap((folder) => {
    const file = path.resolve(folder, path.relative(root, use.file));
    if (file === use.file || !fs.existsSync(file)) return [];
    const moved = (entry: BaselineEntry) =>
      moveEntry(entry, (name) => relativePath(root, path.resolve(folder, slashed(name))));
    const stored = readQuietly(file).filter((entry) => covered(moved(entry)).length > 0);
    return stored.length > 0 ? [{ file, stored, entries: stored.map(moved) }] : [];
  });
}

/** Tells each test file that has a finding which a stray baseline knows. */
export function withStrayNotices(run: Run): Run {
  const notices = new Map<string, string[]>();
  for (const use of baselinesOf({ runs: [run] })) {
    for (const { file, entries } of strayBaselines(use, { runs: [run] })) {
      for (const testFile of use.testFiles) {
        const unknown = unknownIn(testFile);
        if (uncovered(unknown, entries).length === unknown.length) continue;
        const name = relativePath(run.root, testFile.file);
        notices.set(name, [...(notices.get(name) ?? []), strayBaselineNotice(testFile.root, use.file, file)]);
      }
    }
  }
  const files = run.files.map((each) => ({
    ...each,
    notices: [...new Set([...each.notices, ...(notices.get(each.file) ?? [])])],
  }));
  return { ...run, files };
}
