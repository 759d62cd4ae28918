// Small questions about one expression.
import type { Node } from '@babel/types';
import { endOf, lastNameOf, startOf, walk } from './parse';

export type Member = Extract<Node, { type: 'MemberExpression' | 'OptionalMemberExpression' }>;
export const isMember = (node: Node): node is Member =>
  node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';

const TYPE_WRAPPER =
  /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|TypeCastExpression)$/;

/** The expression inside `as`, `!` and the like. */
export function withoutTypes(node: Node): Node {
  return 'expression' in node && TYPE_WRAPPER.test(node.type) ? withoutTypes(node.expression as Node) : node;
}

export const isInside = (node: Node, outer: Node): boolean =>
  startOf(outer) <= startOf(node) && endOf(node) <= endOf(outer);

export interface MethodCall {
  object: Node;
  name: string;
  /** The method's name in the source, which is where a stack frame points. */
  property: Node;
  args: Node[];
}

/** The parts of `object.name(...args)`. */
export function methodCallOf(node: Node): MethodCall | undefined {
  if (node.type !== 'CallExpression' && node.type !== 'OptionalCallExpression') return undefined;
  const callee = withoutTypes(node.callee);
  const name = lastNameOf(callee);
  if (!isMember(callee) || name === undefined) return undefined;
  return { object: withoutTypes(callee.object), name, property: callee.property, args: node.arguments };
}

/** `a.b[c]` as text, for telling whether two expressions name one place. Anything more complex gives nothing. */
export function placeNameOf(wrapped: Node): string | undefined {
  const node = withoutTypes(wrapped);
  if (node.type === 'ThisExpression') return 'this';
  if (!isMember(node)) return lastNameOf(node);
  const [object, property] = [placeNameOf(node.object), placeNameOf(node.property)];
  if (object === undefined || property === undefined) return undefined;
  return node.computed ? `${object}[${property}]` : `${object}.${property}`;
}

/** The variables that code uses or declares: its identifiers, without the names of properties. */
export function variablesIn(code: Node): Set<string> {
  const names = new Set<string>();
  walk(code, (node, ancestors) => {
    if (node.type !== 'Identifier') return;
    const parent = ancestors.at(-1);
    const isProperty =
      parent &&
      'computed' in parent &&
      !parent.computed &&
      node === ('property' in parent ? parent.property : 'key' in parent && parent.key);
    if (!isProperty) names.add(node.name);
  });
  return names;
}
