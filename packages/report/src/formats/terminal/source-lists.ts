import type { Report } from '../../model/types';
import { functionOf, sourceNotes, sourceSections, type SourceSection } from '../source-wording';
import { placeOf } from '../wording';
import type { Style } from './entry';
import { flow, indent, wrap } from './lines';
import type { Block } from './ranked-list';

function sectionBlock(section: SourceSection, shown: number, { colors, width }: Style): Block {
  const rows = section.rows.slice(0, shown);
  const widest = Math.max(0, ...new Set(rows.map(({ what }) => what.length)));
  const hints = new Map(rows.map(({ what, hint }) => [what, hint]));
  const rest = section.rest(rows.length);
  return [
    ...wrap(indent(0), section.title, width, (text) => colors.bold(colors.underline(text))),
    ...section.notes.flatMap((note) => wrap(indent(2), note, width, colors.dim)),
    ...rows.flatMap((row) =>
      flow(
        indent(2),
        [
          { text: row.what.padEnd(widest) },
          { text: placeOf(row), paint: colors.cyan, whole: true },
          { text: functionOf(row) ?? '' },
        ],
        width,
      ),
    ),
    ...[...hints].flatMap(([what, hint]) => wrap(indent(2), `Fix for ${what}: ${hint}`, width, colors.green)),
    ...(rest ? wrap(indent(2), `${rest} --all lists them.`, width) : []),
  ];
}

/** The lines of blocks, with the blank one after each. */
export const linesIn = (blocks: readonly Block[]): number =>
  blocks.reduce((lines, block) => lines + (block.length > 0 ? block.length + 1 : 0), 0);

/** What was read in the source, with as many rows as fit in `room` lines. The longer list gives way first. */
export function sourceBlocks(report: Report, room: number, style: Style): Block[] {
  const sections = sourceSections(report);
  const notes = sourceNotes(report).flatMap((note) => wrap(indent(0), note, style.width));
  const shown = sections.map(({ rows, usual }) =>
    Math.min(style.detail === 'all' ? rows.length : usual, Math.max(room, 0)),
  );
  for (;;) {
    const blocks = [...sections.map((section, at) => sectionBlock(section, shown[at]!, style)), notes];
    const most = Math.max(0, ...shown);
    if (most === 0 || linesIn(blocks) <= room) return blocks;
    shown[shown.lastIndexOf(most)] = most - 1;
  }
}
