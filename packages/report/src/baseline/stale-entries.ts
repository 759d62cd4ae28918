import { loadOptions, MARGIN, NEAR_LIMIT, optionIn, readBaseline } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import type { Report } from '../model/types';
import { whyPartial } from '../model/why-partial';
import { baselinesOf } from './baselines-of';
import { packageOf } from './evidence/other-suites';
import { SUITE_OPTION, suitesIn } from './evidence/scripts';
import { judgeOf } from './judge';

/** A test script that is the runner and nothing else, with no option that chooses tests. */
const BARE_SCRIPT =
  /^(jest|vitest( run)?)( --(ci|run|(no-)?coverage|verbose|silent|runInBand|passWithNoTests|forceExit|detectOpenHandles|(maxWorkers|reporters?)=[\w%-]+))*$/;

/** An ordinary run looks at no hold far under `stallMs`, so it may well miss the one that a small entry stands for. */
function mayGoUnseen({ api, underMs }: BaselineEntry, root: string): boolean {
  if (api !== 'stall' || underMs === undefined) return false;
  const { layers } = loadOptions({ projectRoot: root });
  const stallMs = optionIn(layers, 'stallMs') ?? Infinity;
  return underMs / MARGIN < MARGIN * NEAR_LIMIT * stallMs;
}

/** Entries that a prune would remove. After a partial run it gives none, since it would parse most of the source. */
export function staleEntries(report: Report): BaselineEntry[] {
  if (whyPartial(report).length > 0) return [];
  const dir = packageOf(report.runs[0]!.root);
  const { test = 'jest' } = suitesIn(dir);
  // A prune runs the test script, and a reporter cannot see whether that is what started it.
  const isTheScript = BARE_SCRIPT.test(test.trim()) && !process.argv.some((arg) => SUITE_OPTION.test(arg));
  const gaps = isTheScript ? [] : ['the test script may run other tests'];
  return baselinesOf(report).flatMap((use) => {
    const judge = judgeOf(use, report, { dir, gaps });
    return readBaseline(use.file).filter(
      (entry) => judge.verdictOn(entry).state === 'stale' && !mayGoUnseen(entry, use.roots[0]!),
    );
  });
}
