import type { BaselineEntry } from '@loopguard/core';
import { testCodeNote } from '../formats/harm-wording';
import { indent, usableWidth, wrap } from '../formats/terminal/lines';
import type { Colors, Paint } from '../formats/terminal/lines';
import { rankedList } from '../formats/terminal/ranked-list';
import { firstOf, guardWarnings, headline, hiddenNotes } from '../formats/wording';
import type { Report, Run } from '../model/types';
import { rankByHarm, sitesOf } from '../ranking/sections';

const MAX_LINES = 24;

const HOW_TO_GUARD: Record<Run['runner'], string> = {
  vitest: 'Add plugins: [loopguard()] to the root config.',
  jest: "Add setupFilesAfterEnv: ['loopguard/jest/setup'] to their project's config.",
};

function staleNote(stale: readonly BaselineEntry[]): string {
  const names = stale.map((entry) => `${entry.api} in ${entry.file ?? entry.package}`);
  const count = stale.length === 1 ? '1 stale baseline entry' : `${stale.length} stale baseline entries`;
  return `${count}: ${firstOf(names, 3)}. To prune: npx loopguard baseline --prune`;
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
  const sections = rankByHarm(report);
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
    ...guardWarnings(report),
    ...(unguardedFiles.length > 0 ? runners.map((r) => HOW_TO_GUARD[r]) : []),
  ];
  const say = (texts: string[], paint: Paint) => texts.flatMap((text) => wrap(indent(2), text, width, paint));
  const lines = [...blocks.flat(), ...say(notes, colors.dim), ...say(warnings, colors.yellow)];
  const head = wrap(indent(0), `loopguard: ${headline(report)}`, width, colors.bold);
  return lines.length > 0 ? `\n${[...head, ...lines].join('\n')}\n` : '';
}
