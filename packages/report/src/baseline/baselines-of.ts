import path from 'node:path';
import { once } from '@loopguard/core';
import type { Found } from '@loopguard/core';
import type { Report, TestFile } from '../model/types';
import { foundIn } from './entries';

/** One baseline file, and what a report knows of it. Paths are absolute. */
export interface BaselineUse {
  file: string;
  /** The folders that its entries are relative to. Nearly always there is one. */
  roots: string[];
  /** The guarded test files that read it. */
  testFiles: TestFile[];
  /** Every finding of theirs, known or not, and what came near its limit. */
  readonly found: Found[];
}

/** The test files of all runs, with absolute paths in `file`, `root` and `baseline`. */
export function resolvedTestFiles({ runs }: Pick<Report, 'runs'>): TestFile[] {
  return runs.flatMap(({ root, files }) =>
    files.map((each) => ({
      ...each,
      file: path.resolve(root, each.file),
      root: path.resolve(root, each.root),
      baseline: each.baseline !== false && path.resolve(root, each.baseline),
    })),
  );
}

/** Each baseline file that the guarded tests use. */
export function baselinesOf(report: Pick<Report, 'runs'>): BaselineUse[] {
  const guarded = resolvedTestFiles(report).filter(({ status }) => status === 'guarded');
  const files = new Set(guarded.map(({ baseline }) => baseline).filter((file) => file !== false));
  return [...files].map((file) => {
    const testFiles = guarded.filter(({ baseline }) => baseline === file);
    const found = once(() => foundIn(testFiles.flatMap(({ tests }) => tests)));
    return {
      file,
      roots: [...new Set(testFiles.map(({ root }) => root))],
      testFiles,
      // An ordinary run seldom asks, and may have very many.
      get found() {
        return found();
      },
    };
  });
}
