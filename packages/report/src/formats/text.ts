import { plural } from '@loopguard/core';
import pc from 'picocolors';
import type { Comparison } from '../model/compare';
import type { Report, Site } from '../model/types';
import { rankByHarm, sitesOf } from '../ranking/sections';
import { testCodeNote } from './harm-wording';
import { siteCells } from './terminal/entry';
import type { Style } from './terminal/entry';
import { flow, indent, usableWidth, wrap } from './terminal/lines';
import { rankedList } from './terminal/ranked-list';
import type { Block } from './terminal/ranked-list';
import { advisoryNotes, describeChange, headline, hiddenNotes, warnings } from './wording';

/** With what `scan` prints around it, that is 120. */
const MAX_LINES = 110;
const MAX_WARNING_LINES = 25;

interface TextOptions {
  all?: boolean;
  width?: number;
  color?: boolean;
  comparison?: Comparison;
}

function warningLines(all: readonly string[], { colors, width, detail }: Style): string[] {
  const lines: string[] = [];
  let left = 0;
  for (const warning of all) {
    const more = wrap(indent(0), warning, width, colors.yellow);
    if (detail === 'all' || lines.length + more.length <= MAX_WARNING_LINES) lines.push(...more);
    else left++;
  }
  const rest = `And ${plural(left, 'more warning')}, which --all lists.`;
  return left > 0 ? [...lines, ...wrap(indent(0), rest, width, colors.yellow)] : lines;
}

function changedSites(title: string, sites: readonly Site[] = [], style: Style): Block {
  const rows = sites.flatMap((site) =>
    flow(
      indent(2),
      siteCells({ site, advisory: false, shares: [] }, { ...style, detail: 'brief' }),
      style.width,
    ),
  );
  return rows.length > 0 ? [style.colors.bold(title), ...rows] : [];
}

/** What hurts most of what the baseline does not know, and then the verdict. */
export function renderText(
  report: Report,
  { all = false, color = false, comparison, width }: TextOptions = {},
): string {
  const style: Style = {
    colors: pc.createColors(color),
    width: usableWidth(width),
    detail: all ? 'all' : 'usual',
  };
  const say = (text: string) => wrap(indent(0), text, style.width);
  const verdict = [
    ...wrap(indent(0), headline(report), style.width, style.colors.bold),
    ...[
      ...(comparison ? [describeChange(comparison)] : []),
      ...advisoryNotes(report),
      ...hiddenNotes(report),
    ].flatMap(say),
    ...warningLines(warnings(report, comparison), style),
  ];

  const sections = rankByHarm(report, { all });
  const hidden = all ? undefined : sections.find(({ group }) => group === 'test');
  const unlisted = say(`${hidden ? `${testCodeNote(sitesOf(hidden.entries))} ` : ''}--all lists every site.`);
  const room = all ? Infinity : MAX_LINES - verdict.length - unlisted.length - 1;
  const { blocks, cut } = rankedList(
    sections.filter((section) => section !== hidden),
    room,
    style,
  );
  return [
    ...blocks,
    hidden || cut ? unlisted : [],
    changedSites('New sites', comparison?.new, style),
    changedSites('Fixed sites', comparison?.fixed, style),
    verdict,
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
