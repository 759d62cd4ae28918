import { escapeControls } from '@loopguard/core';
import type pc from 'picocolors';

export type Colors = ReturnType<typeof pc.createColors>;
export type Paint = (text: string) => string;

/** Text that stays on one line. */
export interface Cell {
  text: string;
  paint?: Paint;
  /** It is a place in the code, and of no use when it is cut. */
  whole?: boolean;
}

const DEFAULT_WIDTH = 100;
const MIN_WIDTH = 40;

/** East Asian scripts and emoji take two columns. */
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/gu;

export const columnsOf = (text: string) => text.replace(WIDE, '  ').length;

/** A pipe has no width, and some terminals give 0. */
export const usableWidth = (width: number | undefined) => Math.max(width || DEFAULT_WIDTH, MIN_WIDTH);

/** Escapes the text, and cuts it in the middle: both ends of a route or a path tell it from others. */
export function clip(text: string, width: number): string {
  const safe = escapeControls(text);
  if (columnsOf(safe) <= width) return safe;
  const chars = [...safe];
  for (let keep = Math.max(width - 1, 0); ; keep--) {
    const cut = `${chars.slice(0, keep >> 1).join('')}…${chars.slice(chars.length - ((keep + 1) >> 1)).join('')}`;
    if (keep === 0 || columnsOf(cut) <= width) return cut;
  }
}

/** Sets cells side by side after `lead`, and goes on below the first of them when a line is full. */
export function flow(lead: Cell, cells: readonly (Cell | false)[], width: number, gap = '   '): string[] {
  const indent = lead.text.length;
  const lines = [lead.paint?.(lead.text) ?? lead.text];
  let used = indent;
  for (const cell of cells) {
    if (!cell || !cell.text) continue;
    const text = cell.whole ? escapeControls(cell.text) : clip(cell.text, width - indent);
    const columns = columnsOf(text);
    if (used > indent && used + gap.length + columns > width) {
      lines.push(' '.repeat(indent));
      used = indent;
    }
    const space = used > indent ? gap : '';
    lines[lines.length - 1] += space + (cell.paint?.(text) ?? text);
    used += space.length + columns;
  }
  return lines;
}

/** Breaks between sentences where it can, so that a command or a rule stays in one piece. Cuts no word. */
export function wrap(lead: Cell, text: string, width: number, paint?: Paint): string[] {
  const room = width - lead.text.length;
  const parts = [/(?<=\.) /, /(?<=[:;]) (?![^{]*\})/, / (?![^{]*\})/, / /].reduce(
    (pieces, joint) => pieces.flatMap((piece) => (columnsOf(piece) > room ? piece.split(joint) : piece)),
    [escapeControls(text)],
  );
  const cells = parts.map((part) => ({ text: part, paint, whole: true }));
  return flow(lead, cells, width, ' ');
}

export const indent = (columns: number): Cell => ({ text: ' '.repeat(columns) });
