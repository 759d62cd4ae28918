// Weighs an entry against a run and against the source. Nothing is stale for mere lack of a finding.
import path from 'node:path';
import { baselineKey, foldersUpFrom, MARGIN, once } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import type { Report } from '../model/types';
import { whyPartial } from '../model/why-partial';
import { coverageOf } from '../model/coverage';
import { max } from '../model/totals';
import { baselinesOf, type BaselineUse } from './baselines-of';
import { hiddenCalls } from './evidence/hidden-calls';
import { otherSuites, packageOf } from './evidence/other-suites';
import { isInside, projectFiles } from './evidence/project-files';
import { readSource } from './evidence/source';
import { ranEveryTestFile } from './evidence/test-like';
import { narrowEntry, type Narrowed } from './narrow';
import { whyRunMayReach } from './run-marks';
import { strayBaselines } from './stray-baselines';

export interface Circumstances {
  /** The package whose test script ran. */
  dir: string;
  /** What the report cannot know: further reasons why the run was not the whole, passing suite. */
  gaps: string[];
}

/** `live`: a test reached it. `open`: none did, and the `reasons` say why one still might. */
interface Verdict {
  state: 'live' | 'stale' | 'open';
  reasons: string[];
  /** For a live entry whose hold has become far shorter: what would do now. */
  underMs?: number;
}

export interface Judge {
  /** Why the report's runs, taken together, were not complete and passing. */
  whyPartial(): string[];
  verdictOn(entry: BaselineEntry): Verdict;
  narrow(entry: BaselineEntry): Narrowed;
}

export function judgeOf(use: BaselineUse, report: Report, { dir, gaps }: Circumstances): Judge {
  const { file, roots, found } = use;
  const holdsAll = (folder: string) => roots.every((root) => root === folder || isInside(root, folder));
  const top = foldersUpFrom(path.dirname(file)).find(holdsAll) ?? roots[0]!;
  // A runner's root may be a folder of its package, as with Jest's `rootDir: 'src'`.
  const files = once(() => projectFiles(packageOf(top) === dir ? dir : top));
  // Packages that name a baseline outside themselves each write entries relative to their own root.
  const packages = () =>
    (roots.includes(top) ? [] : (files() ?? [])).filter((each) => path.basename(each) === 'package.json');
  const anyRoot = once(() => [
    ...new Set([...roots, top, path.dirname(file), ...packages().map((each) => path.dirname(each))]),
  ]);
  const source = readSource(anyRoot, files);

  const covered = coverageOf(found);
  const awaited = once(() => {
    const strays = baselinesOf(report).flatMap((other) => strayBaselines(other, report));
    return new Set(strays.flatMap((stray) => (stray.file === file ? stray.stored.map(baselineKey) : [])));
  });
  const hidden = once(() => hiddenCalls(use));
  const partial = once(() => {
    const { summary } = report;
    const all = summary.incomplete.includes('filter') && files();
    if (!all || !ranEveryTestFile(report, top, all)) return whyPartial(report);
    const incomplete = summary.incomplete.filter((gap) => gap !== 'filter');
    return whyPartial({ ...report, summary: { ...summary, incomplete } });
  });
  const unrun = once(() => {
    if (partial().length + gaps.length > 0) return [...partial(), ...gaps];
    const all = files();
    return all
      ? otherSuites(report, dir, { top, files: all, roots })
      : ['there are too many files to look for other suites'];
  });
  const doubtsOn = (entry: BaselineEntry) => [
    ...unrun(),
    ...[hidden()(entry) ?? []].flat(),
    ...whyRunMayReach(entry, dir),
  ];

  /** The margin works both ways, so that a prune on a faster machine changes nothing. */
  function verdictOnReached(entry: BaselineEntry): Verdict {
    const reached = covered(entry);
    const underMs = max(reached, (each) => each.underMs ?? Infinity);
    const hasShrunk = entry.underMs !== undefined && MARGIN * underMs < entry.underMs;
    if (!hasShrunk || doubtsOn(entry).length > 0) return { state: 'live', reasons: [] };
    return reached.every(({ limitMs = 0 }) => underMs < limitMs)
      ? { state: 'stale', reasons: ['it is now far under the limit'] }
      : { state: 'live', reasons: [], underMs };
  }

  return {
    whyPartial: partial,
    verdictOn(entry) {
      if (covered(entry).length > 0) return verdictOnReached(entry);
      if (awaited().has(baselineKey(entry))) return { state: 'live', reasons: [] };
      const gone = source.whyGone(entry);
      if (gone) return { state: 'stale', reasons: [gone] };
      const reasons = doubtsOn(entry);
      return reasons.length > 0
        ? { state: 'open', reasons }
        : { state: 'stale', reasons: ['no test reaches it'] };
    },
    narrow: (entry) =>
      narrowEntry(entry, {
        reached: covered(entry),
        whyUnreached: () => [...unrun(), ...whyRunMayReach(entry, dir)],
        whyUnseen: () => doubtsOn(entry),
        callsInSource: () => source.callsOf(entry),
      }),
  };
}
