import { formatMs, plural } from '@loopguard/core';
import type { TestRecord } from '@loopguard/core';
import { sum } from '../../model/totals';
import { siteKey } from '../../model/sites';
import type { TestFile } from '../../model/types';
import { placeOf } from '../wording';
import { markup } from './markup';
import type { Markup } from './markup';

const WIDTH = 1000;
const MIN_BAR = 3;

function track({ timeline, durationMs }: TestRecord): Markup {
  const total = timeline.reduce((end, [start, ms]) => Math.max(end, start + ms), durationMs) || 1;
  const bars = timeline.map(([start, ms]) => {
    const width = Math.max(MIN_BAR, Math.round((ms / total) * WIDTH));
    return `M${Math.min(Math.round((start / total) * WIDTH), WIDTH - width)} 0h${width}v1h-${width}z`;
  });
  return markup`<svg viewBox="0 0 ${WIDTH} 1" preserveAspectRatio="none" aria-hidden="true"><path d="${[...new Set(bars)].join('')}"/></svg>`;
}

/** A row for each test with findings, the most blocked time first. */
export function timelines(
  files: readonly Pick<TestFile, 'file' | 'tests'>[],
  ids: ReadonlyMap<string, string>,
): Markup[] {
  const rows = files.flatMap(({ file, tests }) =>
    tests
      .filter((test) => test.findings.length > 0)
      .map((test) => ({ file, test, blockedMs: sum(test.findings, (finding) => finding.durationMs) })),
  );
  return rows
    .sort((a, b) => b.blockedMs - a.blockedMs)
    .map(({ file, test, blockedMs }) => {
      const starts = new Map(test.timeline.toReversed().map(([start, , finding]) => [finding, start]));
      const calls = test.findings.map((finding, index) => {
        const start = starts.get(index);
        const link = markup`<a href="#${ids.get(siteKey(finding))}">${finding.api} ${placeOf(finding)}</a>`;
        return markup`<li>${link} ×${finding.count}, ${formatMs(finding.durationMs)}${start !== undefined && `, first at ${formatMs(start)}`}</li>`;
      });
      const undrawn = sum(test.findings, (finding) => finding.count) + test.omitted - test.timeline.length;
      return markup`<details class="test"><summary><span class="label">${test.name} <span class="dim">${file}</span></span>${track(test)}<span class="figure">${formatMs(blockedMs)} of ${formatMs(test.durationMs)}</span></summary>
<ul class="body">${calls}${undrawn > 0 && markup`<li class="dim">Not drawn: ${plural(undrawn, 'later call')}.</li>`}</ul></details>`;
    });
}
