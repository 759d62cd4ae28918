// The text that a source file has now. Only reading tells: its time of change can stay the same through an edit.
import { readSource } from './parse';

let texts: Map<string, string | undefined> | undefined;

/** For a short stretch of synchronous work that asks about the same files many times. */
export function readingEachOnce<T>(work: () => T): T {
  const outer = texts;
  texts ??= new Map();
  try {
    return work();
  } finally {
    texts = outer;
  }
}

export function currentText(file: string): string | undefined {
  if (!texts) return readSource(file);
  if (!texts.has(file)) texts.set(file, readSource(file));
  return texts.get(file);
}
