// The list of entries as text, taken apart so that everything that a person wrote can be put back.
import { ownRequire } from '@loopguard/core';
import type * as Jsonc from 'jsonc-parser';

export interface Item {
  /** The comments and white space before it. */
  lead: string;
  text: string;
  /** The comments after it on its line. */
  trail: string;
}

export interface EntryList {
  items: Item[];
  /** What is neither the list nor a comment. */
  outside: string;
  /** The white space that starts a new item's line. */
  newLine: string;
  /** The whole file, with other items and then further comments. */
  print(items: readonly Item[], comments: string): string;
}

const COMMENT = String.raw`//[^\r\n]*|/\*[^]*?\*/`;
const COMMENT_OR_COMMA = new RegExp(`(${COMMENT})|,`, 'g');
const COMMENT_OR_STRING = new RegExp(String.raw`(${COMMENT})|"(?:[^"\\]|\\.)*"`, 'g');
const TRAIL = new RegExp(String.raw`^(?:[ \t]*(?:${COMMENT}))*`);

export const commentsIn = (text: string): string[] =>
  [...text.matchAll(COMMENT_OR_STRING)].flatMap(([, comment]) => comment ?? []);

const withoutComments = (text: string) =>
  text.replace(COMMENT_OR_STRING, (match, comment) => (comment ? '' : match));

/** Splits what lies between two items into the end of one's line and the lead of the other. */
function splitGap(gap: string) {
  const text = gap.replace(COMMENT_OR_COMMA, '$1');
  const trail = /[\r\n]/.test(text) ? TRAIL.exec(text)![0] : '';
  return { trail, lead: text.slice(trail.length).replace(/^[ \t]+(?=[\r\n])/, ''), hasComma: text !== gap };
}

/** `text` must be a valid baseline, though a byte-order mark may precede it. */
export function readEntryList(text: string): EntryList {
  const { parseTree } = ownRequire('jsonc-parser') as typeof Jsonc;
  const properties = parseTree(text, [], { allowTrailingComma: true })!.children!;
  const list = properties.findLast(({ children }) => children![0]!.value === 'entries')!.children![1]!;
  const nodes = list.children!;
  const [start, end] = [list.offset + 1, list.offset + list.length - 1];
  const gaps = [start, ...nodes.map(({ offset, length }) => offset + length)].map((from, index) =>
    splitGap(text.slice(from, nodes[index]?.offset ?? end)),
  );

  const eol = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const outer = /^[ \t]*/.exec(
    text
      .slice(0, start)
      .split(/[\r\n]/)
      .at(-1)!,
  )![0];
  const indent = nodes[0] && /[\r\n]([ \t]*)$/.exec(gaps[0]!.lead)?.[1];
  const newLine = eol + (indent ?? outer + (outer || '  '));
  const onNewLine = (lead: string, line: string) =>
    /^[ \t]*[\r\n]/.test(lead) ? lead : line + lead.trimStart();
  const [first, last] = [gaps[0]!, gaps.at(-1)!];
  return {
    newLine,
    outside: withoutComments(text.slice(0, start) + text.slice(end)),
    items: nodes.map(({ offset, length }, index) => ({
      lead: onNewLine(gaps[index]!.lead, newLine),
      text: text.slice(offset, offset + length),
      trail: gaps[index + 1]!.trail,
    })),
    print(items, comments) {
      const comma = (index: number) => (index < items.length - 1 || last.hasComma ? ',' : '');
      const body = items.map((item, index) => item.lead + item.text + comma(index) + item.trail);
      const inside = first.trail + body.join('') + comments + onNewLine(last.lead, eol + outer);
      return text.slice(0, start) + (inside.trim() && inside) + text.slice(end);
    },
  };
}
