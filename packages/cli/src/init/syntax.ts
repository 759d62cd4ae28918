import type * as Babel from '@babel/parser';
import type { Node } from '@babel/types';
import { descendants, messageOf, ownRequire } from '@loopguard/core';

/** Why a config is left to its owner. The message continues "cannot edit this file, because". */
export class UnsafeEdit extends Error {}

/** A config file's text with its syntax tree, and the habits that added text should follow. */
export interface Source {
  text: string;
  json: boolean;
  /** A program, or the value of a JSON file. */
  root: Node;
  /** Every node of the tree. */
  nodes: Node[];
  eol: string;
  /** One level of indentation. */
  indent: string;
  quote: string;
}

function parseTree(text: string, file: string): Node {
  // Loaded here, so that the other commands start without it.
  const { parse, parseExpression } = ownRequire('@babel/parser') as typeof Babel;
  const options = { attachComment: false, createParenthesizedExpressions: true };
  try {
    if (file.endsWith('.json')) return parseExpression(text, options);
    return parse(text, {
      ...options,
      sourceType: 'unambiguous',
      plugins: /\.[cm]?ts$/.test(file) ? ['typescript'] : [],
    }).program;
  } catch (error) {
    throw new UnsafeEdit(`it has a syntax error: ${messageOf(error)}`);
  }
}

export function parseSource(text: string, file: string): Source {
  const root = parseTree(text, file);
  const nodes = descendants(root);
  const json = file.endsWith('.json');
  const firstString = nodes.find((node) => node.type === 'StringLiteral');
  return {
    text,
    json,
    root,
    nodes,
    eol: text.includes('\r\n') ? '\r\n' : '\n',
    indent: /[{[]\r?\n(?:\r?\n)*([ \t]+)/.exec(text)?.[1] ?? '  ',
    quote: json ? '"' : firstString ? text[firstString.start!]! : "'",
  };
}

/** The expression inside parentheses and type annotations. */
export function unwrap(node: Node): Node {
  switch (node.type) {
    case 'ParenthesizedExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
    case 'TSNonNullExpression':
      return unwrap(node.expression);
    default:
      return node;
  }
}

/** The value of a constant string. */
export function stringOf(node: Node | null | undefined): string | undefined {
  const inner = node && unwrap(node);
  if (inner?.type === 'StringLiteral') return inner.value;
  if (inner?.type === 'TemplateLiteral' && inner.expressions.length === 0) return inner.quasis[0]?.value.raw;
  return undefined;
}

/** The name in `{ name: … }` or `….name`, when it is known without running the file. */
export function keyOf(key: Node, computed: boolean): string | undefined {
  return !computed && key.type === 'Identifier' ? key.name : stringOf(key);
}

export const isName = (node: Node | null | undefined, name: string): boolean =>
  node?.type === 'Identifier' && node.name === name;

export const mentions = (nodes: Node[], pattern: RegExp): boolean =>
  nodes.some((node) => pattern.test(stringOf(node) ?? ''));

/** What a name of the file is declared as. */
const declarationsOf = ({ nodes }: Source, name: string) =>
  nodes.filter(
    (node) =>
      (node.type === 'VariableDeclarator' || node.type === 'FunctionDeclaration') && isName(node.id, name),
  );

/** The value of a name that is declared once, or else the node itself. */
export function valueOf(source: Source, given: Node): Node {
  const node = unwrap(given);
  const [only, other] = node.type === 'Identifier' ? declarationsOf(source, node.name) : [];
  return only?.type === 'VariableDeclarator' && only.init && !other ? unwrap(only.init) : node;
}

export const listsProjects = (node: Node): boolean =>
  node.type === 'ObjectProperty' && /^(projects|workspace)$/.test(keyOf(node.key, node.computed) ?? '');

/** The nodes that go into a config, through the file's variables too. What goes only into its projects is left out. */
export function reachedFrom(source: Source, start?: Node): Node[] {
  const { root } = source;
  const statements = root.type === 'Program' ? root.body : [root];
  const starts = start
    ? [start]
    : statements.filter(({ type }) => !/^(Variable|Function)Declaration$/.test(type));
  const within = (node: Node) => descendants(node, (inner) => !listsProjects(inner));
  const reached = new Set(starts.flatMap(within));
  for (const node of reached) {
    if (node.type !== 'Identifier') continue;
    for (const inner of declarationsOf(source, node.name).flatMap(within)) reached.add(inner);
  }
  return [...reached];
}
