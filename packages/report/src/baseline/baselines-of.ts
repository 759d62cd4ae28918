import path from 'node:path';
import type { BaselineEntry } from '@loopguard/core';
import type { Report } from '../model/types';
import { sortEntries } from './update';

/** Each baseline file that the guarded tests use (absolute), with an entry for every finding, known or not. */
export function baselinesOf(report: Report): { file: string; found: BaselineEntry[] }[] {
  const baselines = new Map<string, BaselineEntry[]>();
  for (const run of report.runs) {
    for (const { status, baseline, tests } of run.files) {
      if (status !== 'guarded' || baseline === false) continue;
      const file = path.resolve(run.root, baseline);
      const found = baselines.get(file) ?? [];
      baselines.set(file, found);
      for (const finding of tests.flatMap((test) => test.findings)) {
        found.push({
          file: finding.file,
          function: finding.function,
          api: finding.api,
          package: finding.package,
        });
      }
    }
  }
  return [...baselines].map(([file, found]) => ({ file, found: sortEntries(found) }));
}
