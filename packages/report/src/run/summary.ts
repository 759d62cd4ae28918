import { escapeControls, plural } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { siteTable } from '../formats/site-table';
import type { Colors } from '../formats/site-table';
import { firstOf, guardWarnings, headline, hiddenNotes } from '../formats/wording';
import type { Report, Run } from '../model/types';

const MAX_SITES = 10;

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
export function renderSummary(report: Report, stale: readonly BaselineEntry[], colors: Colors): string {
  const { unguardedFiles, runners } = report.summary;
  const sites = report.sites.filter((site) => !site.baselined);
  const rest = sites.length - MAX_SITES;
  const lines = [
    ...siteTable(sites.slice(0, MAX_SITES), colors),
    ...(rest > 0 ? [`  and ${plural(rest, 'more site')}. To list all: npx loopguard scan`] : []),
    ...[...hiddenNotes(report), ...(stale.length > 0 ? [staleNote(stale)] : [])].map(
      (note) => `  ${colors.dim(escapeControls(note))}`,
    ),
    ...[
      ...guardWarnings(report),
      ...(unguardedFiles.length > 0 ? runners.map((r) => HOW_TO_GUARD[r]) : []),
    ].map((warning) => `  ${colors.yellow(escapeControls(warning))}`),
  ];
  return lines.length > 0 ? `\n${colors.bold(`loopguard: ${headline(report)}`)}\n${lines.join('\n')}\n` : '';
}
