import { escapeControls, formatMs, plural } from '@loopguard/core';
import type { Comparison } from '../model/compare';
import type { Report, Site } from '../model/types';
import { describeChange, headline, hiddenNotes, placeOf, throughOf, warnings } from './wording';

/** Three full tables still fit in a GitHub comment, which holds 65,536 characters. */
const MAX_ROWS = 50;

const text = (value: string) =>
  escapeControls(value).replace(/[\\`*_[\]<>|~&#@$!]|:(?=\S)|(?<=www)\./g, '\\$&');

/** Inside a code span nothing is markup, a link or a mention. Only the table's own bar needs escaping. */
function code(value: string): string {
  // Parsers disagree on a backslash before that bar.
  if (value.includes('\\|')) return text(value);
  const safe = escapeControls(value).replaceAll('|', '\\|');
  const longest = Math.max(0, ...(safe.match(/`+/g) ?? []).map((run) => run.length));
  const [fence, pad] = ['`'.repeat(longest + 1), longest > 0 ? ' ' : ''];
  return fence + pad + safe + pad + fence;
}

function row(site: Site): string {
  const through = throughOf(site);
  const cells = [
    site.severity,
    code(site.api) + (through ? ` through ${code(through)}` : ''),
    code(placeOf(site)) + (site.function ? ` in ${code(site.function)}` : ''),
    site.count,
    formatMs(site.durationMs),
    site.tests.length,
    text(site.hint),
  ];
  return `| ${cells.join(' | ')} |`;
}

function table(title: string | undefined, sites: readonly Site[]): string[] {
  if (sites.length === 0) return [];
  const head =
    '| Severity | Call | Site | Calls | Time | Tests | Fix |\n| --- | --- | --- | --: | --: | --: | --- |';
  return [
    ...(title ? [`### ${title}`] : []),
    [head, ...sites.slice(0, MAX_ROWS).map(row)].join('\n'),
    ...(sites.length > MAX_ROWS ? [`And ${plural(sites.length - MAX_ROWS, 'more site')}.`] : []),
  ];
}

export function renderMarkdown(report: Report, { comparison }: { comparison?: Comparison } = {}): string {
  const added = new Set(comparison?.new);
  const others = report.sites.filter((site) => !site.baselined && !added.has(site));
  const blocks = [
    '## loopguard',
    `**${headline(report)}**`,
    ...(comparison ? [describeChange(comparison)] : []),
    ...warnings(report, comparison).map((warning) => `> **Warning:** ${text(warning)}`),
    ...table('New sites', [...added]),
    ...table('Fixed sites', comparison?.fixed ?? []),
    ...table(comparison && 'Other sites', others),
    ...hiddenNotes(report),
  ];
  return `${blocks.join('\n\n')}\n`;
}
