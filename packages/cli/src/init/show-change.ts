import { escapeControls } from '@loopguard/core';
import type { Colors } from 'picocolors/types';
import type { Change } from './plan';

const CONTEXT_LINES = 2;

type Row = [mark: ' ' | '+' | '-', line: string];

const linesOf = (text: string) => text.replace(/^\uFEFF|\r?\n$/g, '').split(/\r?\n/);

/** Text was only added, so an old line either comes again further down or has grown in its place. */
function compare(before: string[], after: string[]): Row[] {
  const rows: Row[] = [];
  let next = 0;
  before.forEach((line, index) => {
    const spare = after.length - next - (before.length - index);
    const skipped = after.slice(next, next + spare + 1).indexOf(line);
    const added = after.slice(next, next + (skipped < 0 ? 1 : skipped));
    if (skipped < 0) rows.push(['-', line]);
    rows.push(...added.map((text): Row => ['+', text]));
    if (skipped >= 0) rows.push([' ', line]);
    next += Math.max(skipped, 0) + 1;
  });
  return [...rows, ...after.slice(next).map((text): Row => ['+', text])];
}

/** The changed lines among their neighbours, as in a diff. */
export function showChange({ before, after }: Change, colors: Colors): string[] {
  const rows = compare(before === undefined ? [] : linesOf(before), linesOf(after));
  const paint = { ' ': colors.dim, '+': colors.green, '-': colors.red };
  const isShown = (index: number) =>
    rows.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some(([mark]) => mark !== ' ');
  return rows.flatMap(([mark, line], index) => {
    if (isShown(index))
      return paint[mark](`${mark} ${escapeControls(line.replaceAll('\t', '  '))}`.trimEnd());
    return index > 0 && isShown(index - 1) ? colors.dim('  …') : [];
  });
}
