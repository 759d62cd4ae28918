import { plural } from '@loopguard/core';
import pc from 'picocolors';
import type { Comparison } from '../model/compare';
import type { Report, Site } from '../model/types';
import type { Entry } from '../ranking/entries';
import { LEADERS } from '../ranking/folds';
import { rankByHarm, sitesOf } from '../ranking/sections';
import { testCodeNote } from './harm-wording';
import { recapLines, siteCells } from './terminal/entry';
import type { Style } from './terminal/entry';
import { flow, indent, usableWidth, wrap } from './terminal/lines';
import { rankedList } from './terminal/ranked-list';
import type { Block } from './terminal/ranked-list';
import { linesIn, sourceBlocks } from './terminal/source-lists';
import { advisoryNotes, describeChange, headline, hiddenNotes, warnings } from './wording';

/** The report's share of the 120 lines that `scan` prints at most. */
const MAX_LINES = 110;
const MAX_WARNING_LINES = 25;
/** What was read in the source may take this many lines from what was measured. */
const MAX_SOURCE_LINES = 24;
const MAX_RECAP_LINES = 7;
/** What `scan` prints after the text, and the prompt. */
const LINES_BELOW = 4;

interface TextOptions {
  all?: boolean;
  width?: number;
  /** The rows of a terminal, in which the top of a long list scrolls out of sight. */
  height?: number;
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

function recap(entries: readonly Entry[], style: Style): Block {
  const worst = entries.slice(0, LEADERS);
  const lines = worst.flatMap((entry, index) => recapLines(entry, index + 1, style));
  return lines.length > 0 ? [style.colors.bold('The worst, from the top of this list'), ...lines] : [];
}

/** What hurts most of what the baseline does not know, and then the verdict. */
export function renderText(
  report: Report,
  { all = false, color = false, comparison, width, height }: TextOptions = {},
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
  const listed = sections.filter((section) => section !== hidden);

  const layOut = (spared: number, ending: (entries: Entry[]) => Block) => {
    const room = all ? Infinity : MAX_LINES - verdict.length - unlisted.length - 1 - spared;
    const reserved = linesIn(sourceBlocks(report, MAX_SOURCE_LINES, style));
    const { blocks, entries, cut } = rankedList(listed, room - reserved, style);
    return [
      ...blocks,
      hidden || cut ? unlisted : [],
      changedSites('New sites', comparison?.new, style),
      changedSites('Fixed sites', comparison?.fixed, style),
      ...sourceBlocks(report, room - linesIn(blocks), style),
      ending(entries),
      verdict,
    ]
      .filter((lines) => lines.length > 0)
      .map((lines) => `${lines.join('\n')}\n`)
      .join('\n');
  };
  const text = layOut(0, () => []);
  if (!height || text.split('\n').length + LINES_BELOW <= height) return text;
  return layOut(MAX_RECAP_LINES + 1, (entries) => recap(entries, style).slice(0, MAX_RECAP_LINES));
}
