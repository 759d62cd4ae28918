import fs from 'node:fs';
import { BASELINE_VERSION, readBaseline, readTextFile } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { writeFileAtomically } from '../write-file';
import { sortEntries } from './update';

function formatEntry({ file, function: name, api, package: through, ...notes }: BaselineEntry): string {
  const fields = Object.entries({
    file: file?.replaceAll('\\', '/'),
    function: name,
    api,
    package: through,
    ...notes,
  })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`);
  return `    { ${fields.join(', ')} }`;
}

/** One entry a line, so that changes to different entries merge. */
export function formatBaseline(entries: readonly BaselineEntry[]): string {
  const lines = sortEntries(entries).map(formatEntry);
  const list = lines.length > 0 ? `[\n${lines.join(',\n')}\n  ]` : '[]';
  return `{\n  "version": ${BASELINE_VERSION},\n  "entries": ${list}\n}\n`;
}

/** Tells whether it wrote. A file that has these entries already, or that cannot be understood, is not touched. */
export function writeBaseline(file: string, entries: readonly BaselineEntry[]): boolean {
  const text = formatBaseline(entries);
  const exists = fs.existsSync(file);
  if (exists && formatBaseline(readBaseline(file)) === text) return false;
  const crlf = exists && readTextFile(file).includes('\r\n');
  writeFileAtomically(file, crlf ? text.replaceAll('\n', '\r\n') : text);
  return true;
}
