import { baselineKey } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { entryOf, sortEntries } from '../entries';
import { commentsIn, readEntryList, type Item } from './entry-list';

export interface Edit {
  add: BaselineEntry[];
  /** What takes the place of an entry. An empty list removes it. */
  replace: Map<BaselineEntry, BaselineEntry[]>;
}

/** On one line, so that changes to different entries merge. */
function formatEntry(entry: BaselineEntry): string {
  // The first spread puts the known fields in order, ahead of a person's notes.
  const fields = Object.entries({ ...entryOf(entry), ...entry, file: entry.file?.replaceAll('\\', '/') })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`);
  return `{ ${fields.join(', ')} }`;
}

/**
 * Changes the text of a baseline, whose entries are `entries`. Those that stay keep their text and their order, and a
 * new one goes before the first that sorts after it. `spell` adapts new text to the file's encoding.
 */
export function editEntries(
  text: string,
  entries: readonly BaselineEntry[],
  { add, replace }: Edit,
  spell: (text: string) => string,
): string {
  const list = readEntryList(text);
  const itemOf = (entry: BaselineEntry): Item => ({
    lead: list.newLine,
    text: spell(formatEntry(entry)),
    trail: '',
  });
  const waiting = sortEntries(add).reverse();
  const items: Item[] = [];
  // A comment above a removed entry may be the heading of several.
  let orphans = '';
  list.items.forEach((item, index) => {
    const entry = entries[index]!;
    while (waiting.length > 0 && baselineKey(waiting.at(-1)!) < baselineKey(entry))
      items.push(itemOf(waiting.pop()!));
    const [first, ...rest] = replace.get(entry)?.map(itemOf) ?? [item];
    if (!first) return void (orphans += item.lead.trimEnd());
    const inner = first === item ? [] : commentsIn(item.text).map((comment) => comment + list.newLine);
    items.push({ ...item, lead: orphans + item.lead + inner.join(''), text: first.text }, ...rest);
    orphans = '';
  });
  return list.print([...items, ...waiting.reverse().map(itemOf)], orphans);
}
