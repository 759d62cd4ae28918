// What today's source says of an entry, whichever tests ran.
import fs from 'node:fs';
import path from 'node:path';
import { callsByFunction, hasCall, slashed } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import { directCalls } from './direct-calls';
import { BUILT } from './project-files';

export interface Source {
  /** Why nothing can be what the entry stands for, if that is so. */
  whyGone(entry: BaselineEntry): string | undefined;
  /** Every call that an entry for a whole function covers, if the source shows them. */
  callsOf(entry: BaselineEntry): string[] | undefined;
}

function isMissing(file: string): boolean {
  try {
    return !fs.statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOTDIR';
  }
}

/** An entry may be relative to any of the `roots`. `files` gives all files of the project. */
export function readSource(roots: () => string[], files: () => string[] | undefined): Source {
  const directCallsOf = directCalls(files);
  const placesOf = (name: string) =>
    roots()
      .map((root) => path.resolve(root, slashed(name)))
      .filter((file) => !isMissing(file));

  function callsIn(file: string, entry: BaselineEntry): string[] | undefined {
    const name = entry.function ?? '';
    // What a package does inside is not in the project's source.
    if (!callsByFunction(file)?.has(name) || entry.package !== undefined) return undefined;
    return directCallsOf(entry.api, file, name);
  }

  function whyGoneFrom(file: string, entry: BaselineEntry): string | undefined {
    const functions = callsByFunction(file);
    if (!functions || entry.function === undefined) return undefined;
    if (!functions.has(entry.function)) return 'its function is gone';
    const gone =
      entry.call === undefined
        ? callsIn(file, entry)?.length === 0
        : !hasCall(file, entry.function, entry.call);
    return gone ? 'its call is gone' : undefined;
  }

  return {
    whyGone(entry) {
      // A build's output may be missing or out of date only for now.
      if (entry.file === undefined || BUILT.test(entry.file)) return undefined;
      const reasons = placesOf(entry.file).map((file) => whyGoneFrom(file, entry));
      return reasons.includes(undefined) ? undefined : (reasons[0] ?? 'its file is gone');
    },
    callsOf(entry) {
      const [file, other] = entry.file === undefined ? [] : placesOf(entry.file);
      return file && !other ? callsIn(file, entry) : undefined;
    },
  };
}
