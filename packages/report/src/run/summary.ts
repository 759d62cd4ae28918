import { formatMs } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { testCodeNote } from '../formats/harm-wording';
import { indent, usableWidth, wrap } from '../formats/terminal/lines';
import type { Colors, Paint } from '../formats/terminal/lines';
import { rankedList } from '../formats/terminal/ranked-list';
import { firstOf, guardWarnings, headline, hiddenNotes, placeOf } from '../formats/wording';
import type { Report, Run, Site } from '../model/types';
import { rankByHarm, sitesOf } from '../ranking/sections';

const MAX_LINES = 24;

const HOW_TO_GUARD: Partial<Record<Run['runner'], string>> = {
  vitest: 'Add plugins: [loopguard()] to the root config.',
  jest: "Add setupFilesAfterEnv: ['loopguard/jest/setup'] to their project's config.",
};

function staleNote(stale: readonly BaselineEntry[]): string {
  const names = stale.map((entry) => `${entry.api} in ${entry.file ?? entry.package}`);
  const count = stale.length === 1 ? '1 stale baseline entry' : `${stale.length} stale baseline entries`;
  return `${count}: ${firstOf(names, 3)}. To prune: npx loopguard baseline --prune`;
}

const MAX_NEAR_LIMIT = 5;

/** Holds that the baseline does not know, and that a slower machine would fail. */
function nearLimitNotes(sites: readonly Site[]): string[] {
  const longestOf = (site: Site) => site.longestMs ?? site.durationMs;
  const named = sites
    .toSorted((a, b) => longestOf(b) - longestOf(a))
    .map(
      (site) => `${placeOf(site)}${site.function ? ` ${site.function}` : ''} (${formatMs(longestOf(site))})`,
    );
  if (named.length === 0) return [];
  return [
    `Past half of stallMs, and so at risk on a slower machine: ${firstOf(named, MAX_NEAR_LIMIT)}.`,
    `Shorten ${named.length === 1 ? 'it' : 'them'}, or run npx loopguard baseline to allow three times as long.`,
  ];
}

/** What a runner prints last. A clean run gives no text. */
export function renderSummary(
  report: Report,
  stale: readonly BaselineEntry[],
  colors: Colors,
  columns: number | undefined = process.stderr.columns,
): string {
  const { unguardedFiles, runners } = report.summary;
  const width = usableWidth(columns);
  const nearLimit = new Set(
    report.advisories.filter((site) => site.limitMs !== undefined && !site.baselined),
  );
  const sections = rankByHarm(report, { keep: (site) => !site.baselined && !nearLimit.has(site) });
  const hidden = sections.find(({ group }) => group === 'test');
  const listed = sections.filter((section) => section !== hidden);
  const { blocks, cut } = rankedList(listed, MAX_LINES, { colors, width, detail: 'brief' });
  const notes = [
    ...(hidden ? [testCodeNote(sitesOf(hidden.entries))] : []),
    ...(hidden || cut ? ['To list every site: npx loopguard scan --all'] : []),
    ...hiddenNotes(report),
    ...(stale.length > 0 ? [staleNote(stale)] : []),
  ];
  const warnings = [
    ...nearLimitNotes([...nearLimit]),
    ...guardWarnings(report),
    ...(unguardedFiles.length > 0 ? runners.flatMap((r) => HOW_TO_GUARD[r] ?? []) : []),
  ];
  const say = (texts: string[], paint: Paint) => texts.flatMap((text) => wrap(indent(2), text, width, paint));
  const lines = [...blocks.flat(), ...say(notes, colors.dim), ...say(warnings, colors.yellow)];
  const head = wrap(indent(0), `loopguard: ${headline(report)}`, width, colors.bold);
  return lines.length > 0 ? `\n${[...head, ...lines].join('\n')}\n` : '';
}
