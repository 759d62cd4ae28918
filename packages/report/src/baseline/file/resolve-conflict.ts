// Resolves a merge conflict in a baseline, so that every entry, note and comment of both sides stays.
import { baselineKey, parseBothSides, sidesOfConflict, UsageError } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { entryOf } from '../entries';
import { commentsIn, readEntryList } from './entry-list';

const withoutLayout = (text: string) => text.replace(/\s+/g, '');

/** Whether `kept` says all that `other` does, with at least its time. */
function includes(kept: BaselineEntry, other: BaselineEntry): boolean {
  const known = entryOf(other);
  const notes = Object.entries(other).filter(([key]) => !(key in known));
  return (
    (kept.underMs ?? Infinity) >= (other.underMs ?? Infinity) &&
    notes.every(([key, value]) => JSON.stringify(Reflect.get(kept, key)) === JSON.stringify(value))
  );
}

export function resolveConflict(text: string, file: string): string {
  const [ourEntries, theirEntries] = parseBothSides(text.replace(/^\uFEFF/, ''), file);
  const [ourText, theirText] = sidesOfConflict(text);
  const [ours, theirs] = [readEntryList(ourText), readEntryList(theirText)];
  if (withoutLayout(ours.outside) !== withoutLayout(theirs.outside))
    throw new UsageError(`${file} has a merge conflict outside its entries. Resolve that one in an editor.`);

  const lines = ours.items.map((item, index) => {
    const entry = ourEntries![index]!;
    return { item, entry, key: baselineKey(entry) };
  });
  const ourComments = new Set(commentsIn(ourText));
  const newCommentsIn = (part: string) => commentsIn(part).filter((comment) => !ourComments.has(comment));
  const onOwnLines = (comments: string[]) => comments.map((comment) => ours.newLine + comment).join('');
  theirs.items.forEach((item, index) => {
    const entry = theirEntries![index]!;
    const key = baselineKey(entry);
    const same = lines.filter((line) => line.key === key);
    const twin = same.find((line) => includes(line.entry, entry));
    const outdone = same.find((line) => includes(entry, line.entry));
    if (twin ?? outdone) {
      const line = (twin ?? outdone)!;
      const comments = newCommentsIn(`${item.lead}${twin ? item.text : ''}${item.trail}`);
      const lead =
        onOwnLines(twin ? comments : [...commentsIn(line.item.text), ...comments]) + line.item.lead;
      Object.assign(
        line,
        { item: { ...line.item, lead, ...(!twin && { text: item.text }) } },
        !twin && { entry },
      );
      return;
    }
    const after = lines.findIndex((line) => line.key > key);
    const lead = onOwnLines(newCommentsIn(item.lead)) + ours.newLine;
    lines.splice(after < 0 ? lines.length : after, 0, { item: { ...item, lead }, entry, key });
  });
  const items = lines.map(({ item }) => item);
  const placed = new Set(commentsIn(ours.print(items, '')));
  return ours.print(items, onOwnLines(commentsIn(theirText).filter((comment) => !placed.has(comment))));
}
