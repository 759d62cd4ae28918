import type { Node } from '@babel/types';
import { parseSource, readSource } from './parse';

/** Trees are large, so only the last few are kept. */
const recent = new Map<string, { text: string | undefined; program: Node | undefined }>();

/** The syntax tree of a file as it is now. */
export function syntaxOf(file: string): Node | undefined {
  const text = readSource(file);
  let entry = recent.get(file);
  if (!entry || entry.text !== text) {
    if (recent.size >= 4) recent.delete(recent.keys().next().value!);
    recent.set(file, (entry = { text, program: parseSource(file, text) }));
  }
  return entry.program;
}
