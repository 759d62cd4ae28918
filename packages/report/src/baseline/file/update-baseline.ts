import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import {
  BASELINE_VERSION,
  decodeText,
  encodingOf,
  hasConflictMarkers,
  MAX_MB,
  parseBaseline,
  readBytes,
  readJsonText,
} from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { writeFileAtomically } from '../../write-file';
import { editEntries, type Edit } from './edit-entries';
import { withLock } from './lock';
import { resolveConflict } from './resolve-conflict';

const EMPTY = `{\n  "version": ${BASELINE_VERSION},\n  "entries": []\n}\n`;

const toAscii = (json: string) =>
  json.replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** `spell` adapts new text to the file's encoding. */
type Change = (text: string, spell: (text: string) => string) => string;

/** Every byte that the change does not touch comes back as it was, a byte-order mark included. */
function changeBytes(bytes: Buffer, change: Change): Buffer {
  const encoding = encodingOf(bytes);
  const codec = encoding !== 'utf-8' ? 'utf16le' : isUtf8(bytes) ? 'utf8' : 'latin1';
  const inOrder = (units: Buffer) => (encoding === 'utf-16be' ? Buffer.from(units).swap16() : units);
  const text = change(inOrder(bytes).toString(codec), codec === 'latin1' ? toAscii : String);
  return inOrder(Buffer.from(text, codec));
}

/** Resolves a merge conflict in the file, and tells whether there was one. */
export async function mendBaseline(file: string): Promise<boolean> {
  const hasConflict = () => fs.existsSync(file) && hasConflictMarkers(readJsonText(file, MAX_MB.baseline));
  if (!hasConflict()) return false;
  await withLock(file, () => {
    if (!hasConflict()) return;
    const mended = changeBytes(readBytes(file, MAX_MB.baseline), (text) => resolveConflict(text, file));
    parseBaseline(decodeText(mended), file);
    writeFileAtomically(file, mended);
  });
  return true;
}

function read(file: string) {
  const bytes = fs.existsSync(file) ? readBytes(file, MAX_MB.baseline) : Buffer.from(EMPTY);
  return { bytes, entries: parseBaseline(decodeText(bytes), file) };
}

const isEmpty = ({ add, replace }: Edit) => add.length + replace.size === 0;

/**
 * Makes the edit that `plan` gives for the entries that the file has at that moment, and gives it with the new number of
 * entries. A file that needs no edit, or that cannot be understood, is not touched.
 */
export async function updateBaseline<Planned extends Edit>(
  file: string,
  plan: (entries: BaselineEntry[]) => Planned,
): Promise<Planned & { total: number }> {
  // Looking takes no lock, so it works in a folder that is read-only.
  const seen = read(file);
  const planned = plan(seen.entries);
  if (isEmpty(planned)) return { ...planned, total: seen.entries.length };
  return withLock(file, () => {
    const { bytes, entries } = read(file);
    const unchanged = bytes.equals(seen.bytes);
    const edit = unchanged ? planned : plan(entries);
    const edited = changeBytes(bytes, (text, spell) =>
      editEntries(text, unchanged ? seen.entries : entries, edit, spell),
    );
    const total = parseBaseline(decodeText(edited), file).length;
    if (!isEmpty(edit)) writeFileAtomically(file, edited);
    return { ...edit, total };
  });
}
