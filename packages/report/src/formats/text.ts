import { escapeControls, formatMs, quote } from '@loopguard/core';
import pc from 'picocolors';
import type { Comparison } from '../model/compare';
import type { Report, Site } from '../model/types';
import { paintSeverity, siteTable } from './site-table';
import type { Colors } from './site-table';
import {
  describeChange,
  firstOf,
  headline,
  hiddenNotes,
  nameOfTest,
  placeOf,
  throughOf,
  warnings,
} from './wording';

function siteBlock(site: Site, rank: number, colors: Colors): string[] {
  const row = (label: string, text: string | undefined) =>
    text ? [`     ${colors.dim(label.padEnd(10))}${escapeControls(text)}`] : [];
  const call = escapeControls(site.api) + (site.target === undefined ? '' : `(${quote(site.target)})`);
  const severity = paintSeverity(colors, site)(site.severity);
  const column = site.column === undefined ? '' : `:${site.column}`;
  return [
    `${`${rank}.`.padStart(4)} ${colors.bold(call)} ×${site.count}  ${formatMs(site.durationMs)}  ${severity}`,
    ...row(
      site.file ? 'your code' : 'package',
      `${placeOf(site)}${column}  ${site.function ?? ''}`.trimEnd(),
    ),
    ...row('through', throughOf(site)),
    ...row('tests', firstOf(site.tests.map(nameOfTest), 2)),
    ...row('fix', site.hint),
  ];
}

/** Every site that the baseline does not know, ranked, and then the verdict. */
export function renderText(
  report: Report,
  {
    color = false,
    comparison,
  }: { all?: boolean; width?: number; color?: boolean; comparison?: Comparison } = {},
): string {
  const colors = pc.createColors(color);
  const table = (title: string, sites: Site[] = []) =>
    sites.length > 0 ? [colors.bold(title), ...siteTable(sites, colors)] : [];
  const blocks = [
    ...report.sites
      .filter((site) => !site.baselined)
      .map((site, index) => siteBlock(site, index + 1, colors)),
    table('New sites', comparison?.new),
    table('Fixed sites', comparison?.fixed),
    [
      colors.bold(headline(report)),
      ...(comparison ? [describeChange(comparison)] : []),
      ...hiddenNotes(report),
      ...warnings(report, comparison).map((warning) => colors.yellow(escapeControls(warning))),
    ],
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
