// What the outline of a source file tells of a position in it.
import { holds } from './build-outline';
import type { CallRange, FunctionInfo, FunctionRange, Outline, Range } from './build-outline';
import { withoutSecrets } from '../support/call-text';
import { countLeading } from '../support/lists';
import { createAnswerCache } from './answer-cache';
import { currentText } from './current-text';
import { outlines } from './outline-cache';
import { pointAt } from './parse';

/** Stands for all that a function does, where no one call is meant. */
const BODY = '(body)';

/** How many of the ranges, which are in source order, start at or before a point. */
const countUpTo = (ranges: Range[], point: number) => countLeading(ranges, ({ start }) => start <= point);

function functionIn({ functions }: Outline, point: number): FunctionRange {
  let range = functions[countUpTo(functions, point) - 1]!;
  while (point >= range.end) range = range.outer!;
  return range;
}

function callIn({ calls }: FunctionRange, point: number, line: number): CallRange | undefined {
  const count = countUpTo(calls, point);
  for (let index = count - 1; index >= 0; index--) if (holds(calls[index]!, point)) return calls[index];
  // A frame that waits stands at its `await`, and a coarse source map points at the start of the statement.
  const next = calls[count];
  return next && next.start < pointAt(line + 1, 0) ? next : undefined;
}

/** All that the source tells of a position. */
export interface Place extends FunctionInfo {
  /** What tells the call there from others under its function's name, and the same for the function as a whole. */
  call?: string;
  body?: string;
  /** What entries and rules that were stored for the call may have in place of `call`. */
  formerCall?: string;
  inTestBlock?: boolean;
}

function placeIn(found: Outline, line: number, column: number): Place {
  const point = pointAt(line, column);
  const around = functionIn(found, point);
  const { label, names, sharesName, mayBeFixture, lines } = around;
  const body = withoutSecrets(label + BODY);
  const call = callIn(around, point, line);
  const inTestBlock = found.tests.some((block) => holds(block, point));
  return {
    names,
    sharesName,
    mayBeFixture,
    lines,
    call: call ? withoutSecrets(call.text) : body,
    formerCall: call?.formerText && withoutSecrets(call.formerText),
    body,
    inTestBlock,
  };
}

/** Loading the few places that tests reach is much quicker than loading the outline. */
export const places = createAnswerCache<Place>();

export function placeAt(file: string, line: number, column: number): Place | undefined {
  const text = currentText(file);
  if (text === undefined) return undefined;
  const [known, key] = [places.answersAbout(file, text), `${line}:${column}`];
  const outline = !known.has(key) && outlines.outlineOf(file, text);
  if (outline) known.set(key, placeIn(outline, line, column));
  return known.get(key);
}

/** For each function name that a finding in this file could have, each `call` that it could have there. */
export function callsByFunction(file: string): Map<string, Set<string>> | undefined {
  const functions = outlines.outlineOf(file)?.functions;
  if (!functions) return undefined;
  const byName = new Map<string, Set<string>>();
  for (const { names, label, calls } of functions) {
    const texts = byName.get(names[0]!) ?? new Set();
    byName.set(names[0]!, texts.add(withoutSecrets(label + BODY)));
    for (const { text } of calls) texts.add(withoutSecrets(text));
  }
  return byName;
}

/** Whether the `call` of a stored entry still stands for something in a function of that name. */
export function hasCall(file: string, name: string, stored: string): boolean {
  const wanted = withoutSecrets(stored);
  return (outlines.outlineOf(file)?.functions ?? [])
    .filter(({ names }) => names[0] === name)
    .flatMap(({ label, calls }) => [
      label + BODY,
      ...calls.flatMap(({ text, formerText = text }) => [text, formerText]),
    ])
    .some((text) => withoutSecrets(text) === wanted);
}
