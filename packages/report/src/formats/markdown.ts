import { escapeControls, formatMs, plural } from '@loopguard/core';
import type { Comparison } from '../model/compare';
import type { Report } from '../model/types';
import type { RankedSite } from '../ranking/entries';
import { rankByHarm, sitesOf } from '../ranking/sections';
import type { Section } from '../ranking/sections';
import { worstOf } from '../ranking/shares';
import type { Share } from '../ranking/shares';
import {
  countSites,
  describeFold,
  moreRoutes,
  requestsOfShare,
  ruleOfFold,
  testCodeNote,
  timeOfShare,
} from './harm-wording';
import { functionOf, sourceNotes, sourceSections, type SourceSection } from './source-wording';
import { clip } from './terminal/lines';
import {
  advisoryNotes,
  describeChange,
  headline,
  hiddenNotes,
  placeOf,
  throughOf,
  warnings,
} from './wording';

/** Eight full tables still fit in a GitHub comment, which holds 65,536 characters. */
const MAX_ROWS = 50;
const MAX_TABLE_LENGTH = 7500;
const MAX_STATEMENT_LENGTH = 120;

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

function callCell({ site, advisory }: RankedSite): string {
  const through = throughOf(site);
  return [
    code(site.api),
    site.statement && code(clip(site.statement, MAX_STATEMENT_LENGTH)),
    through && `through ${code(through)}`,
    advisory && '(advisory)',
  ]
    .filter(Boolean)
    .join(' ');
}

const siteCell = ({ site }: RankedSite) =>
  code(placeOf(site)) +
  (site.function && site.function !== '<anonymous>' ? ` in ${code(site.function)}` : '');

function ofWorst({ shares }: RankedSite, say: (share: Share) => string): string {
  const worst = worstOf(shares);
  return worst ? say(worst) : '';
}

/** The row's figures count the routes after "and", and not those in brackets. */
function routeCell({ route, others = 0 }: Share, routes: number): string {
  const rest = routes - 1 - others;
  return code(route) + moreRoutes(others) + (rest > 0 ? ` (also on ${plural(rest, 'other route')})` : '');
}

type Column = [title: string, align: '---' | '--:', cell: (one: RankedSite) => string | number];

const CALL: Column[] = [
  ['Call', '---', callCell],
  ['Site', '---', siteCell],
];
const FIX: Column = ['Fix', '---', ({ site }) => text(site.hint)];

const IN_REQUESTS: Column[] = [
  ['Route', '---', (one) => ofWorst(one, (share) => routeCell(share, one.shares.length))],
  ['Held', '--:', (one) => ofWorst(one, timeOfShare) || formatMs(one.site.durationMs)],
  ['Blocked in', '---', (one) => ofWorst(one, requestsOfShare)],
  ...CALL,
  FIX,
];

const ELSEWHERE: Column[] = [
  ...CALL,
  ['Calls', '--:', ({ site }) => site.count],
  ['Time', '--:', ({ site }) => formatMs(site.durationMs)],
  ['Tests', '--:', ({ site }) => site.tests.length],
  FIX,
];

function table(
  title: string | undefined,
  columns: Column[],
  sites: readonly RankedSite[],
  all: boolean,
): string[] {
  if (sites.length === 0) return [];
  const line = (cell: (column: Column) => string | number) => `| ${columns.map(cell).join(' | ')} |`;
  let length = 0;
  const rows = (all ? sites : sites.slice(0, MAX_ROWS))
    .map((one) => line(([, , cell]) => cell(one)))
    .filter((row) => all || (length += row.length) <= MAX_TABLE_LENGTH);
  return [
    ...(title ? [`### ${title}`] : []),
    [line(([name]) => name), line(([, align]) => align), ...rows].join('\n'),
    ...(rows.length < sites.length ? [`And ${countSites(sites.slice(rows.length), 'more ')}.`] : []),
  ];
}

function sectionBlocks({ group, title, entries, folds }: Section, all: boolean): string[] {
  const sites = sitesOf(entries);
  if (group === 'test' && !all) return [testCodeNote(sites)];
  return [
    ...table(title, group === 'request' ? IN_REQUESTS : ELSEWHERE, sites, all),
    ...folds.map((fold) => `${text(describeFold(fold))} To allow quick ones: ${code(ruleOfFold(fold))}`),
  ];
}

/** The room in a GitHub comment that the other tables leave to each of these. */
const MAX_SOURCE_LENGTH = 2000;

function sourceTable(section: SourceSection, all: boolean): string[] {
  let length = 0;
  const rows = (all ? section.rows : section.rows.slice(0, section.usual))
    .map((row) => {
      const name = functionOf(row);
      return `| ${code(row.what)} | ${code(placeOf(row))}${name ? ` in ${code(name)}` : ''} | ${text(row.hint)} |`;
    })
    .filter((row) => all || (length += row.length) <= MAX_SOURCE_LENGTH);
  const head = [`| ${section.column} | Site | Fix |`, '| --- | --- | --- |'];
  return [
    `### ${section.title}`,
    ...section.notes.map(text),
    ...(rows.length > 0 ? [[...head, ...rows].join('\n')] : []),
    ...[section.rest(rows.length) ?? []].flat().map(text),
  ];
}

export function renderMarkdown(
  report: Report,
  { comparison, all = false }: { comparison?: Comparison; all?: boolean } = {},
): string {
  const added = new Set(comparison?.new);
  const fresh = rankByHarm(report, { all: true, keep: (site) => added.has(site) });
  const others = rankByHarm(report, { all, keep: (site) => !site.baselined && !added.has(site) });
  const newSites = (inRequests: boolean) =>
    fresh.flatMap(({ group, entries }) => ((group === 'request') === inRequests ? sitesOf(entries) : []));
  const served = newSites(true);
  const fixed = (comparison?.fixed ?? []).map((site) => ({ site, advisory: false, shares: [] }));
  const blocks = [
    '## loopguard',
    `**${headline(report)}**`,
    ...(comparison ? [describeChange(comparison)] : []),
    ...warnings(report, comparison).map((warning) => `> **Warning:** ${text(warning)}`),
    ...table('New sites in requests', IN_REQUESTS, served, all),
    ...table(served.length > 0 ? 'Other new sites' : 'New sites', ELSEWHERE, newSites(false), all),
    ...table('Fixed sites', ELSEWHERE, fixed, all),
    ...others.flatMap((section) =>
      sectionBlocks({ ...section, title: section.title ?? (comparison && 'Other sites') }, all),
    ),
    ...advisoryNotes(report),
    ...hiddenNotes(report),
    ...sourceSections(report).flatMap((section) => sourceTable(section, all)),
    ...sourceNotes(report).map(text),
  ];
  return `${blocks.join('\n\n')}\n`;
}
