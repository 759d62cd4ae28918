// The text of a failure.
import type { Settings } from '../rules/settings';
import { escapeControls, formatMs, plural, quote } from '../support/text';
import type { RuleFields } from '../model/public-types';
import { severityOf } from '../model/severity';
import { hintOfCalls } from './hint';
import { whyNotKnown } from './known';
import { foldBySite, MAX_TARGETS, type Entry, type Tally } from './tally';

const MAX_SITES = 10;

/** A call has quotes of its own. */
const literal = (text: string) => (text.includes("'") ? escapeControls(JSON.stringify(text)) : quote(text));

function formatRule(fields: RuleFields): string {
  const pairs = (Object.entries(fields) as [string, string | string[] | undefined][]).flatMap(
    ([key, value]) => {
      if (value === undefined) return [];
      return `${key}: ${typeof value === 'string' ? literal(value) : `[${value.map(quote).join(', ')}]`}`;
    },
  );
  return `{ ${pairs.join(', ')} }`;
}

type Row = [label: string, text: string];

/** The ways to accept a site without changing it. */
function waysOut({ site, group, deniedBy }: Entry, settings: Settings): Row[] {
  if (deniedBy) return [['denied by', formatRule(deniedBy)]];
  const { file, api, function: name, package: through } = site.finding;
  const isTests = group === 'test';
  const only: Row[] =
    isTests && !settings.explicit
      ? [['or set', "only: 'app' to let test code block, or include to name what may not"]]
      : [];
  if (through && (isTests || !file)) return [['or allow', formatRule({ package: through, api })], ...only];
  if (only.length > 0) return only;
  // Without the call, the rule would also hide every handler that goes by the same name.
  const call = site.sharesName ? site.call : undefined;
  const rule = {
    file: file?.replace(/^!/, './!'),
    function: name === '<anonymous>' ? undefined : name,
    api,
    call,
  };
  return [['or allow', formatRule(rule)]];
}

function formatTargets(targets: Entry['targets']): string {
  const shown = targets
    .slice(0, MAX_TARGETS - 1)
    .flatMap((target) => (target === undefined ? [] : quote(target)));
  return [...shown, ...(shown.length > 0 && shown.length < targets.length ? ['…'] : [])].join(' | ');
}

function heading({ site, targets, count, durationMs }: Entry): string {
  const { api, kind } = site.finding;
  const repeats = count > 1 ? ` ×${count}` : '';
  if (kind !== 'call') return `${api} of ${formatMs(durationMs)}${count > 1 ? ` in all,${repeats}` : ''}`;
  return `${escapeControls(api)}(${formatTargets(targets)})${repeats}`;
}

const SEVERAL_CALLS =
  'the test may have made several calls that add up here. If each is a request of its own in production, ' +
  'await setImmediate() from node:timers/promises between them in the test';

function hotLineRows({ site }: Entry): Row[] {
  return (site.finding.hotLines ?? []).map((hot, index) => {
    const place = `${hot.package ? `${hot.package}/` : ''}${hot.file}:${hot.line}:${hot.column}`;
    return [index === 0 ? 'hot lines' : '', `${place}  ${hot.function}  ${formatMs(hot.durationMs)}`];
  });
}

/** Why this is a finding, where its place does not say. */
function circumstanceRows(entry: Entry, settings: Settings): Row[] {
  const { caller, finding, path } = entry.site;
  const isAskedByOther = entry.route === undefined && (caller?.fromFile ?? caller?.from !== finding.function);
  const rows: [string, string | false | undefined][] = [
    ['statement', finding.statement],
    ['serving', entry.route],
    ['from', isAskedByOther && caller?.from && `${caller.fromFile ?? finding.file}  ${caller.from}`],
    ['baseline', whyNotKnown(entry, settings)],
    ['note', path.hold?.mayBeSeveralCalls && SEVERAL_CALLS],
  ];
  return rows.filter((row): row is Row => Boolean(row[1]));
}

export function formatEntry(entry: Entry, settings: Settings): string {
  const { finding, through, entryPackage } = entry.site;
  const rows: Row[] = [];
  if (finding.file)
    rows.push(['your code', `${finding.file}:${finding.line}:${finding.column}  ${finding.function}`]);
  if (through) {
    const chain = entryPackage ? `${entryPackage} > ${through.package}` : through.package;
    rows.push([
      finding.file ? 'through' : 'package',
      `${chain}  ${through.file}:${through.line}  ${through.function}`,
    ]);
  }
  rows.push(...hotLineRows(entry), ...circumstanceRows(entry, settings));
  rows.push(['fix', hintOfCalls(entry.site, entry.longestMs)], ...waysOut(entry, settings));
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
