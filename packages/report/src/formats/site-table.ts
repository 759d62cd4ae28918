import { escapeControls, formatMs, plural } from '@loopguard/core';
import type pc from 'picocolors';
import type { Site } from '../model/types';
import { placeOf, throughOf } from './wording';

export type Colors = ReturnType<typeof pc.createColors>;

export const paintSeverity = (colors: Colors, site: Site) =>
  ({ high: colors.red, medium: colors.yellow, low: colors.blue })[site.severity];

/** One aligned line of a terminal for each site. */
export function siteTable(sites: readonly Site[], colors: Colors): string[] {
  const rows = sites.map((site) =>
    [
      site.severity,
      formatMs(site.durationMs),
      `×${site.count}`,
      plural(site.tests.length, 'test'),
      site.api,
      placeOf(site),
      [site.function, throughOf(site) && `through ${site.package}`].filter(Boolean).join(' '),
    ].map(escapeControls),
  );
  const widths = rows.reduce<number[]>(
    (max, row) => row.map((cell, i) => Math.max(cell.length, max[i] ?? 0)),
    [],
  );
  return rows.map((row, index) => {
    const [severity, ...cells] = row.map((cell, i) =>
      i === 1 || i === 2 ? cell.padStart(widths[i]!) : cell.padEnd(widths[i]!),
    );
    return `  ${paintSeverity(colors, sites[index]!)(severity)}  ${cells.join('  ')}`.trimEnd();
  });
}
