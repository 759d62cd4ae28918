import fs from 'node:fs';
import type * as Jsonc from 'jsonc-parser';
import { messageOf, UsageError } from './errors';
import { outlineJson } from './json-outline';
import { ownRequire } from './own-require';

const MB = 1_000_000;

/** The manual states these. The longest string that V8 can hold has 536 million characters. */
export const MAX_MB = { config: 16, baseline: 64, report: 500 };
const MAX_DEPTH = 100;

/** A file from this size on is looked over before it is decoded, since decoding alone can fill the heap. */
const LARGE = 4 * MB;
const BYTES_PER_VALUE = 16;

export function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [first, second] = bytes;
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  return bytes.length < 2 ? 'utf-8' : bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8';
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Latin-1. */
export function decodeText(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding !== 'utf-8') return new TextDecoder(encoding).decode(bytes);
  const text = bytes.toString();
  const hasNoUtf8 = text.includes('\uFFFD') && !/[\u0080-\uFFFC]/.test(text) && !bytes.includes('\uFFFD');
  return hasNoUtf8 ? bytes.toString('latin1') : text.replace(/^\uFEFF/, '');
}

/** A pipe tells no size, and may never end. */
function readStream(file: string, limit: number): Buffer | undefined {
  const fd = fs.openSync(file, 'r');
  try {
    const [chunks, chunk]: [Buffer[], Buffer] = [[], Buffer.allocUnsafe(65_536)];
    for (let size = 0; size <= limit; size += chunks.at(-1)!.length) {
      const length = fs.readSync(fd, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, length)));
    }
    return undefined;
  } finally {
    fs.closeSync(fd);
  }
}

export function readBytes(file: string, maxMb: number): Buffer {
  let bytes: Buffer | undefined;
  try {
    const stats = fs.statSync(file);
    if (!stats.isFile()) bytes = readStream(file, maxMb * MB);
    else if (stats.size <= maxMb * MB) bytes = fs.readFileSync(file);
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new UsageError(`cannot read ${file}: ${missing ? 'no such file' : messageOf(error)}`);
  }
  if (!bytes) throw new UsageError(`${file} is larger than ${maxMb} MB, which is the limit.`);
  return bytes;
}

export const readTextFile = (file: string): string => decodeText(readBytes(file, MAX_MB.config));

function checkDepth(text: string, file: string) {
  const outline = outlineJson(text, MAX_DEPTH);
  if (outline.depth <= MAX_DEPTH) return outline;
  throw new UsageError(`${file} is nested more than ${MAX_DEPTH} deep, which is the limit.`);
}

/** V8 ends the process when its heap is full, so what cannot fit is refused beforehand. */
function checkLarge(bytes: Buffer, file: string): void {
  const encoding = encodingOf(bytes);
  const units = () => Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
  // Node keeps long strings of these two encodings outside the heap.
  const view = (encoding === 'utf-16be' ? units() : bytes).toString(
    encoding === 'utf-8' ? 'latin1' : 'utf16le',
  );
  const { cutOff, values } = checkDepth(view, file);
  if (cutOff) throw new UsageError(`${file} is cut off, or lacks a closing quote or bracket.`);
  const needed = view.length * (/[^\0-\x7f]/.test(view) ? 3 : 2) + values * BYTES_PER_VALUE;
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics();
  if (needed <= heap.heap_size_limit - heap.used_heap_size) return;
  const size = Math.ceil((2 * (needed + heap.used_heap_size)) / MB / 256) * 256;
  throw new UsageError(`${file} does not fit in Node's heap. Set NODE_OPTIONS=--max-old-space-size=${size}.`);
}

/** The text of a file that is meant for `parseJson`. */
export function readJsonText(file: string, maxMb: number): string {
  const bytes = readBytes(file, maxMb);
  if (bytes.length >= LARGE) checkLarge(bytes, file);
  return decodeText(bytes);
}

/** Parses JSON that may have comments and trailing commas. Text with no value gives `undefined`. */
export function parseJson(text: string, file: string): unknown {
  const { cutOff } = checkDepth(text, file);
  try {
    return JSON.parse(text);
  } catch {
    // Only now is the larger parser worth loading.
  }
  const jsonc = ownRequire('jsonc-parser') as typeof Jsonc;
  const options = { allowTrailingComma: true, allowEmptyContent: true };
  const onError: Jsonc.JSONVisitor['onError'] = (error, offset, length, line, column) => {
    const words = jsonc.printParseErrorCode(error).replace(/\B[A-Z]/g, ' $&');
    const cause = cutOff && offset + length >= text.length ? 'it is cut off' : words.toLowerCase();
    throw new UsageError(`${file}:${line + 1}:${column + 1} is not valid JSON: ${cause}`);
  };
  // Left to itself, the parser goes on after an error and keeps every further one.
  jsonc.visit(text, { onError }, options);
  return jsonc.parse(text, [], options);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
