// The functions and calls of a source file. Transformers rename and rewrite them, but keep their positions.
import type { Node } from '@babel/types';
import { embeddedCodeOf } from './embedded-code';
import { namesOf } from './function-names';
import { labelOf } from './handler-label';
import { endOf, isCall, isFunction, lastNameOf, mentions, startOf, walk } from './parse';
import { printCode } from './print-code';

export interface FunctionInfo {
  /** The name to show, then others that a rule may use. */
  names: string[];
  /** Its name is not its alone: it is an anonymous callback, or holds one. */
  sharesName?: boolean;
  /** It is written like a fixture of `test.extend`. */
  mayBeFixture?: boolean;
  /** Its first and last line. */
  lines?: [number, number];
}

export interface Range {
  start: number;
  end: number;
}

export interface CallRange extends Range {
  text: string;
  /** Its text with embedded code as it is written, where that differs. */
  formerText?: string;
}

export interface FunctionRange extends FunctionInfo, Range {
  outer: FunctionRange | undefined;
  /** What the text of its calls starts with, as in `app.get('/a') > `. */
  label: string;
  calls: CallRange[];
}

export interface Outline {
  /** In source order. The first stands for the whole file. */
  functions: FunctionRange[];
  /** The blocks under `if (import.meta.vitest)`. */
  tests: Range[];
}

/** Most nodes are of none of these types, and need no closer look. */
const OUTLINED = new Set<Node['type']>([
  ...(['CallExpression', 'OptionalCallExpression', 'NewExpression'] as const),
  ...(['TaggedTemplateExpression', 'TemplateLiteral', 'IfStatement'] as const),
  ...(['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression'] as const),
  ...([
    'ObjectMethod',
    'ClassMethod',
    'ClassPrivateMethod',
    'ClassProperty',
    'ClassPrivateProperty',
  ] as const),
]);

export const holds = ({ start, end }: Range, point: number) => start <= point && point < end;

export const isInSourceTest = (node: Node): boolean =>
  node.type === 'IfStatement' &&
  mentions(
    node.test,
    (part) => 'object' in part && part.object.type === 'MetaProperty' && lastNameOf(part) === 'vitest',
  );

/** Gives the function that tells equal calls in one function apart, by a number from the second on. */
function createNumbering(): (inFunction: string, text: string) => string {
  const seen = new Map<string, number>();
  return (inFunction, text) => {
    const key = `${inFunction}\0${text}`;
    const nth = seen.set(key, (seen.get(key) ?? 0) + 1).get(key)!;
    return nth > 1 ? `${text} #${nth}` : text;
  };
}

export function buildOutline(program: Node): Outline {
  const top: FunctionRange = {
    start: 0,
    end: Number.MAX_SAFE_INTEGER,
    names: ['<anonymous>'],
    sharesName: true,
    outer: undefined,
    label: '',
    calls: [],
  };
  const found: Outline = { functions: [top], tests: [] };
  const calls: { node: Node; around: FunctionRange; call: CallRange }[] = [];
  const numbered = createNumbering();
  let hasEmbeddedCode = false;
  let current = top;
  walk(program, (node, ancestors) => {
    if (!OUTLINED.has(node.type)) return;
    while (!holds(current, startOf(node))) current = current.outer!;
    if (isInSourceTest(node)) found.tests.push({ start: startOf(node), end: endOf(node) });
    if (isCall(node) || node.type === 'TaggedTemplateExpression') {
      const text = numbered(current.names[0]!, current.label + printCode(node));
      const call = { start: startOf(node), end: endOf(node), text };
      current.calls.push(call);
      calls.push({ node, around: current, call });
    }
    hasEmbeddedCode ||= embeddedCodeOf(node) !== undefined;
    if (!isFunction(node) && !/^Class(Private)?Property$/.test(node.type)) return;
    const outer = current;
    const names = namesOf(node, ancestors);
    // An anonymous callback goes by the name of the function that it is written in.
    const isAnonymous = names.length === 0;
    if (isAnonymous) outer.sharesName = true;
    current = {
      start: startOf(node),
      end: endOf(node),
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
  const numberedFormerly = createNumbering();
  for (const { node, around, call } of hasEmbeddedCode ? calls : []) {
    const text = numberedFormerly(around.names[0]!, around.label + printCode(node, 'as-written'));
    if (text !== call.text) call.formerText = text;
  }
  for (const ranges of [found.functions, ...found.functions.map(({ calls }) => calls)])
    ranges.sort((a, b) => a.start - b.start);
  return found;
}
