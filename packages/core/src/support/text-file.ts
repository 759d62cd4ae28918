import fs from 'node:fs';
import type * as Jsonc from 'jsonc-parser';
import { messageOf, UsageError } from './errors';
import { ownRequire } from './own-require';

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const encoding = bytes.length < 2 ? 'utf-8' : bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8';
  return encoding === 'utf-8'
    ? bytes.toString().replace(/^\uFEFF/, '')
    : new TextDecoder(encoding).decode(bytes);
}

export function readTextFile(file: string): string {
  try {
    return decode(fs.readFileSync(file));
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new UsageError(`cannot read ${file}: ${missing ? 'no such file' : messageOf(error)}`);
  }
}

/** Parses JSON that may have comments and trailing commas. Text with no value gives `undefined`. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Only now is the larger parser worth loading.
  }
  const jsonc = ownRequire('jsonc-parser') as typeof Jsonc;
  const errors: Jsonc.ParseError[] = [];
  const value: unknown = jsonc.parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return value;
  const lines = text.slice(0, first.offset).split(/\r\n?|\n/);
  const cause = jsonc
    .printParseErrorCode(first.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  throw new UsageError(`${file}:${lines.length}:${lines.at(-1)!.length + 1} is not valid JSON: ${cause}`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
