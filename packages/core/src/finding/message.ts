// The text of a failure.
import path from 'node:path';
import type { Settings } from '../rules/settings';
import { realFs } from '../support/builtins';
import { escapeControls, formatMs, plural, quote } from '../support/text';
import type { RuleFields } from '../model/public-types';
import { severityOf } from '../model/severity';
import type { Site } from './site';
import { foldBySite, type Entry, type Tally } from './tally';

const MAX_SITES = 10;

function formatRule(fields: RuleFields): string {
  const pairs = (Object.entries(fields) as [string, string | string[] | undefined][]).flatMap(
    ([key, value]) => {
      if (value === undefined) return [];
      return `${key}: ${typeof value === 'string' ? quote(value) : `[${value.map(quote).join(', ')}]`}`;
    },
  );
  return `{ ${pairs.join(', ')} }`;
}

/** The way to accept a site without changing it. */
function wayOut(
  { finding, fromTestFile, deniedBy }: Site,
  settings: Settings,
): [label: string, text: string] {
  const { file, api } = finding;
  if (deniedBy) return ['denied by', formatRule(deniedBy)];
  if (finding.package && (fromTestFile || !file))
    return ['or allow', formatRule({ package: finding.package, api })];
  if (fromTestFile && !settings.explicit) {
    const glob = realFs.existsSync(path.join(settings.root, 'src')) ? 'src/**' : '**';
    return ['or set', `include: [${quote(glob)}], so that tests may make such calls themselves`];
  }
  const name = finding.function === '<anonymous>' ? undefined : finding.function;
  return ['or allow', formatRule({ file: file?.replace(/^!/, './!'), function: name, api })];
}

function heading({ site, target, count, durationMs }: Entry): string {
  const { api, kind } = site.finding;
  const repeats = count > 1 ? ` ×${count}` : '';
  if (kind !== 'call') return `${api} of ${formatMs(durationMs)}${count > 1 ? ` in all,${repeats}` : ''}`;
  return `${escapeControls(api)}(${target === undefined ? '' : quote(target)})${repeats}`;
}

export function formatEntry(entry: Entry, settings: Settings): string {
  const { finding, through, entryPackage } = entry.site;
  const rows: [label: string, text: string][] = [];
  if (finding.file)
    rows.push(['your code', `${finding.file}:${finding.line}:${finding.column}  ${finding.function}`]);
  if (through) {
    const chain = entryPackage ? `${entryPackage} > ${through.package}` : through.package;
    rows.push([
      finding.file ? 'through' : 'package',
      `${chain}  ${through.file}:${through.line}  ${through.function}`,
    ]);
  }
  rows.push(['fix', finding.hint], wayOut(entry.site, settings));
  const lines = rows.map(([label, text]) => `    ${label.padEnd(12)}${escapeControls(text)}`);
  return [`  ${heading(entry)}`, ...lines].join('\n');
}

const total = (parts: Pick<Entry, 'count' | 'durationMs'>[], key: 'count' | 'durationMs') =>
  parts.reduce((sum, part) => sum + part[key], 0);

export function formatMessage(tally: Tally, settings: Settings, note?: string): string {
  const sites = foldBySite(tally);
  const all = [...sites, tally.omitted];
  const held = `held the event loop for ${formatMs(total(all, 'durationMs'))}`;
  const parts = [
    `${plural(total(all, 'count'), 'blocking call')} ${held} (severity: ${severityOf(tally.score)})`,
    ...(note ? [note] : []),
    ...sites.slice(0, MAX_SITES).map((entry) => formatEntry(entry, settings)),
  ];
  const leftOut = total(all.slice(Math.min(MAX_SITES, sites.length)), 'count');
  if (leftOut > 0) {
    const places = plural(Math.max(sites.length - MAX_SITES, 1), 'site');
    parts.push(
      `  … and ${plural(leftOut, 'more call')} at ${places}${tally.omitted.count ? ' or more' : ''}, not shown`,
    );
  }
  return parts.join('\n\n');
}
