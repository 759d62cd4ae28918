// The functions and calls of a source file. Transformers rename and rewrite them, but keep their positions.
import type { Node } from '@babel/types';
import { realFs } from '../support/builtins';
import { namesOf } from './function-names';
import { labelOf } from './handler-label';
import {
  endOf,
  isCall,
  isFunction,
  lastNameOf,
  mentions,
  parseSource,
  pointAt,
  startOf,
  walk,
} from './parse';
import { printCode } from './print-code';

interface FunctionInfo {
  /** The name to show, then others that a rule may use. */
  names: string[];
  /** Its name is not its alone: it is an anonymous callback, or holds one. */
  sharesName?: boolean;
  /** It is written like a fixture of `test.extend`. */
  mayBeFixture?: boolean;
  /** Its first and last line. */
  lines?: [number, number];
}

interface Range {
  start: number;
  end: number;
}

interface FunctionRange extends FunctionInfo, Range {
  outer: FunctionRange | undefined;
  /** What the text of its calls starts with, as in `app.get('/a') > `. */
  label: string;
  calls: (Range & { text: string })[];
}

interface Outline {
  /** In source order. The first stands for the whole file. */
  functions: FunctionRange[];
  /** The blocks under `if (import.meta.vitest)`. */
  tests: Range[];
}

/** Stands for all that a function does, where no one call is meant. */
const BODY = '(body)';

const rangeOf = (node: Node): Range => ({ start: startOf(node), end: endOf(node) });
const holds = ({ start, end }: Range, point: number) => start <= point && point < end;

export const isInSourceTest = (node: Node): boolean =>
  node.type === 'IfStatement' &&
  mentions(
    node.test,
    (part) => 'object' in part && part.object.type === 'MetaProperty' && lastNameOf(part) === 'vitest',
  );

function outline(program: Node): Outline {
  const top: FunctionRange = {
    start: 0,
    end: Infinity,
    names: ['<anonymous>'],
    sharesName: true,
    outer: undefined,
    label: '',
    calls: [],
  };
  const found: Outline = { functions: [top], tests: [] };
  const seen = new Map<string, number>();
  let current = top;
  walk(program, (node, ancestors) => {
    while (!holds(current, startOf(node))) current = current.outer!;
    if (isInSourceTest(node)) found.tests.push(rangeOf(node));
    if (isCall(node) || node.type === 'TaggedTemplateExpression') {
      const text = current.label + printCode(node);
      const key = `${current.names[0]}\0${text}`;
      const nth = seen.set(key, (seen.get(key) ?? 0) + 1).get(key)!;
      current.calls.push({ ...rangeOf(node), text: nth > 1 ? `${text} #${nth}` : text });
    }
    if (!isFunction(node) && !/^Class(Private)?Property$/.test(node.type)) return;
    const outer = current;
    const names = namesOf(node, ancestors);
    // An anonymous callback goes by the name of the function that it is written in.
    const isAnonymous = names.length === 0;
    if (isAnonymous) outer.sharesName = true;
    current = {
      ...rangeOf(node),
      lines: [node.loc!.start.line, node.loc!.end.line],
      outer,
      names: isAnonymous ? outer.names : names,
      sharesName: isAnonymous,
      label: labelOf(ancestors, isAnonymous, outer.label),
      calls: [],
      mayBeFixture:
        outer.mayBeFixture ||
        (isFunction(node) && lastNameOf(node.params[1]) === 'use') ||
        ancestors.some((above) => above.type === 'CallExpression' && lastNameOf(above.callee) === 'extend'),
    };
    found.functions.push(current);
  });
  for (const ranges of [found.functions, ...found.functions.map(({ calls }) => calls)])
    ranges.sort((a, b) => a.start - b.start);
  return found;
}

const MAX_FILES = 500;
const cache = new Map<string, { modified: number | undefined; outline: Outline | undefined }>();

/** Gives nothing when the file cannot be read as source. */
function outlineOf(file: string): Outline | undefined {
  try {
    const modified = realFs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
    let entry = cache.get(file);
    if (!entry || entry.modified !== modified) {
      if (cache.size >= MAX_FILES) cache.clear();
      const program = parseSource(file);
      cache.set(file, (entry = { modified, outline: program && outline(program) }));
    }
    return entry.outline;
  } catch {
    // A name that is no path, or a tree too deep to walk.
    return undefined;
  }
}

/** How many of the ranges, which are in source order, start at or before a point. */
function countUpTo(ranges: Range[], point: number): number {
  let low = 0;
  for (let high = ranges.length; low < high;) {
    const middle = (low + high) >> 1;
    if (ranges[middle]!.start <= point) low = middle + 1;
    else high = middle;
  }
  return low;
}

function functionIn({ functions }: Outline, point: number): FunctionRange {
  let range = functions[countUpTo(functions, point) - 1]!;
  while (point >= range.end) range = range.outer!;
  return range;
}

function callIn({ calls }: FunctionRange, point: number, line: number): string | undefined {
  const count = countUpTo(calls, point);
  for (let index = count - 1; index >= 0; index--) if (holds(calls[index]!, point)) return calls[index]!.text;
  // A frame that waits stands at its `await`, and a coarse source map points at the start of the statement.
  const next = calls[count];
  return next && next.start < pointAt(line + 1, 0) ? next.text : undefined;
}

/** All that the source tells of a position. */
export interface Place extends FunctionInfo {
  /** What tells the call there from others under its function's name, and the same for the function as a whole. */
  call?: string;
  body?: string;
  inTestBlock?: boolean;
}

export function placeAt(file: string, line: number, column: number): Place | undefined {
  const found = outlineOf(file);
  if (!found) return undefined;
  const point = pointAt(line, column);
  const around = functionIn(found, point);
  const { label, names, sharesName, mayBeFixture, lines } = around;
  const body = label + BODY;
  const inTestBlock = found.tests.some((block) => holds(block, point));
  return {
    names,
    sharesName,
    mayBeFixture,
    lines,
    call: callIn(around, point, line) ?? body,
    body,
    inTestBlock,
  };
}

/** For each function name that a finding in this file could have, each `call` that it could have there. */
export function callsByFunction(file: string): Map<string, Set<string>> | undefined {
  const functions = outlineOf(file)?.functions;
  if (!functions) return undefined;
  const byName = new Map<string, Set<string>>();
  for (const { names, label, calls } of functions) {
    const texts = byName.get(names[0]!) ?? new Set();
    byName.set(names[0]!, texts.add(label + BODY));
    for (const { text } of calls) texts.add(text);
  }
  return byName;
}
