import type * as Babel from '@babel/parser';
import type { Node } from '@babel/types';
import { realFs } from '../support/builtins';
import { debug } from '../support/debug';
import { ownRequire } from '../support/own-require';

/** Larger files are bundles, which take seconds to parse. */
const MAX_LENGTH = 2_000_000;

export function readSource(file: string, maxLength = MAX_LENGTH): string | undefined {
  try {
    const text = realFs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
    return text.length <= maxLength ? text : undefined;
  } catch {
    return undefined;
  }
}

type Dialect = Babel.ParserPlugin[];

/** Most files are plain JavaScript, which is quicker to parse as such. Flow's `f<T>(a)` would pass for that. */
const PLAIN: Dialect = ['jsx'];
const mayBePlain = (file: string, text: string) => /\.[cm]?jsx?$/.test(file) && !text.includes('@flow');

function dialectsOf(file: string, text: string): Dialect[] {
  const languages: Dialect[] = /\.[cm]?ts$/.test(file)
    ? [['typescript']]
    : [['typescript', 'jsx'], ['jsx'], ['flow', 'jsx']];
  const dialects = (['decorators-legacy', 'decorators'] as const).flatMap((decorators) =>
    languages.map((plugins): Dialect => [...plugins, decorators, 'decoratorAutoAccessors']),
  );
  return mayBePlain(file, text) ? [PLAIN, ...dialects] : dialects;
}

/** The syntax tree, or nothing for a language that we do not know. */
export function parseSource(file: string, text = readSource(file)): Node | undefined {
  if (text === undefined) return undefined;
  debug(`parsing ${file}`);
  const { parse } = ownRequire('@babel/parser') as typeof Babel;
  for (const plugins of dialectsOf(file, text)) {
    try {
      return parse(text, {
        plugins,
        sourceType: 'unambiguous',
        errorRecovery: plugins !== PLAIN,
        attachComment: false,
        allowReturnOutsideFunction: true,
      }).program;
    } catch {
      // The next dialect may fit.
    }
  }
  return undefined;
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === 'string';

export function childrenOf(node: Node): Node[] {
  // This runs for every node of every file, and `flat` and `filter` are slow.
  const children: Node[] = [];
  for (const value of Object.values(node) as unknown[]) {
    if (typeof value !== 'object') continue;
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item);
  }
  return children;
}

/** Visits each node before its children, which are skipped when `visit` returns false. */
export function walk(node: Node, visit: (node: Node, ancestors: Node[]) => unknown, ancestors: Node[] = []) {
  if (visit(node, ancestors) === false) return;
  ancestors.push(node);
  for (const child of childrenOf(node)) walk(child, visit, ancestors);
  ancestors.pop();
}

/** A node and everything in it, without the insides of inner nodes that `enter` turns down. */
export function descendants(root: Node, enter: (node: Node) => boolean = () => true): Node[] {
  const found: Node[] = [];
  walk(root, (node) => {
    found.push(node);
    return node === root || enter(node);
  });
  return found;
}

/** A line and a column from 1, as one number that sorts. */
export const pointAt = (line: number, column: number): number => line * 2 ** 24 + column;
export const startOf = ({ loc }: Node): number => pointAt(loc!.start.line, loc!.start.column + 1);
export const endOf = ({ loc }: Node): number => pointAt(loc!.end.line, loc!.end.column + 1);
export const contains = (node: Node, point: number): boolean => startOf(node) <= point && point < endOf(node);

export const isFunction = (node: Node): node is Extract<Node, { params: unknown; body: Node }> =>
  /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/.test(
    node.type,
  );

/** The innermost function around a point, or else the program. */
export function functionAt(program: Node, point: number): Node {
  let around = program;
  walk(program, (node) => contains(node, point) && void (isFunction(node) && (around = node)));
  return around;
}

/** The last name in `a`, `a.b` or a property key. */
export function lastNameOf(node: Node | null | undefined): string | undefined {
  switch (node?.type) {
    case 'Identifier':
      return node.name;
    case 'PrivateName':
      return `#${node.id.name}`;
    case 'StringLiteral':
    case 'NumericLiteral':
      return String(node.value);
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return node.computed && node.property.type === 'Identifier' ? undefined : lastNameOf(node.property);
    default:
      return undefined;
  }
}

export type Call = Extract<Node, { callee: unknown; arguments: unknown }>;
export const isCall = (node: Node): node is Call => /^(Call|OptionalCall|New)Expression$/.test(node.type);

export function mentions(node: Node, matches: (node: Node) => boolean): boolean {
  return matches(node) || childrenOf(node).some((child) => mentions(child, matches));
}
