import type { Entry } from '../../ranking/entries';
import type { Fold } from '../../ranking/folds';
import { busiest, LEADERS } from '../../ranking/folds';
import { sitesOf } from '../../ranking/sections';
import type { Section } from '../../ranking/sections';
import { countSites, describeFold, noneOver, ruleOfFold } from '../harm-wording';
import { entryLines } from './entry';
import type { Style } from './entry';
import { indent, wrap } from './lines';

const MAX_FOLDS = 2;
/** The part of the room that requests leave to the sections after them. */
const LATER_PART = 0.3;

/** Lines that belong together. A blank line follows them, except in a brief list. */
export type Block = string[];

export interface RankedList {
  blocks: Block[];
  /** Those that are listed, in the order of their numbers. */
  entries: Entry[];
  /** Some sites are only counted. */
  cut: boolean;
}

const heightOf = (blocks: readonly Block[], { detail }: Style) =>
  blocks.reduce((lines, block) => lines + block.length + (detail === 'brief' ? 0 : 1), 0);

function foldBlock(fold: Fold, { colors, width }: Style): Block {
  return [
    ...wrap(indent(2), describeFold(fold), width),
    ...wrap(indent(2), `To allow quick ones: ${ruleOfFold(fold)}`, width, colors.green),
  ];
}

/** As many entries as fit in `room` lines, and a count of the rest. */
function listSection({ title, entries, folds }: Section, before: number, room: number, style: Style) {
  const { colors, width } = style;
  const head = title ? [wrap(indent(0), title, width, (text) => colors.bold(colors.underline(text)))] : [];
  const tail = (left: readonly Entry[]): Block[] => {
    const rest = [...sitesOf(left), ...folds.slice(MAX_FOLDS).flatMap((fold) => fold.sites)];
    const more = () => wrap(indent(2), `And ${countSites(rest, 'more ')}, ${noneOver(rest)}.`, width);
    return [
      ...(rest.length > 0 ? [more()] : []),
      ...folds.slice(0, MAX_FOLDS).map((fold) => foldBlock(fold, style)),
    ];
  };
  // What blocks on the most requests keeps its place, however many slower things there are.
  const claims = new Set([...entries.slice(0, 1), ...busiest(entries).slice(0, 1), ...entries]);
  const chosen = new Set<Entry>();
  let free = room - heightOf([...head, ...tail(entries)], style);
  for (const entry of claims) {
    free -= heightOf([entryLines(entry, before + chosen.size + 1, style)], style);
    // The last entry takes the place of the line that would count it.
    if (chosen.size === entries.length - 1)
      free += heightOf(tail(entries), style) - heightOf(tail([]), style);
    if (free < 0) break;
    chosen.add(entry);
  }
  const shown = entries.filter((entry) => chosen.has(entry));
  const blocks = shown.map((entry, index) => entryLines(entry, before + index + 1, style));
  const cut =
    shown.length < entries.length || folds.length > 0 || entries.some(({ sites }) => sites.length > LEADERS);
  return {
    blocks: [...head, ...blocks, ...tail(entries.filter((entry) => !chosen.has(entry)))],
    shown,
    cut: cut && style.detail !== 'all',
  };
}

/** The sections in at most `room` lines. Each leaves some to those after it. */
export function rankedList(sections: readonly Section[], room: number, style: Style): RankedList {
  const list: RankedList = { blocks: [], entries: [], cut: false };
  for (const [index, section] of sections.entries()) {
    const left = room - heightOf(list.blocks, style);
    const later = left === Infinity ? [] : sections.slice(index + 1);
    const spared = heightOf(
      later.length > 0 ? rankedList(later, left * LATER_PART, style).blocks : [],
      style,
    );
    const { blocks, shown, cut } = listSection(section, list.entries.length, left - spared, style);
    list.blocks = list.blocks.concat(blocks);
    list.cut ||= cut;
    list.entries = list.entries.concat(shown);
  }
  return list;
}
