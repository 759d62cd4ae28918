import path from 'node:path';
import { placeAt, type FileRecord } from '@loopguard/core';

/**
 * To parse less, a worker leaves V8's names in the stack of a call that the baseline knows. This puts in the source's
 * names, for a report. It is done here because a shard cannot know that `--merge-reports` will write one.
 */
export function nameKnownCallers({ root, tests }: FileRecord): void {
  const names = new Map<string, string | undefined>();
  const known = tests
    .flatMap(({ findings, advisories = [] }) => [...findings, ...advisories])
    .filter(({ baselined, api }) => baselined && api !== 'stall');
  for (const frame of known.flatMap(({ stack }) => stack)) {
    if (frame.package !== undefined) continue;
    const { file, line, column } = frame;
    const key = `${file}:${line}:${column}`;
    if (!names.has(key)) names.set(key, placeAt(path.resolve(root, file), line, column)?.names[0]);
    frame.function = names.get(key) ?? frame.function;
  }
}
