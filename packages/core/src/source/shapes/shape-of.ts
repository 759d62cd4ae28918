import type { Node } from '@babel/types';
import { growingCopyAt } from './growing-copy';
import { nestedSearchAt } from './nested-search';
import { serialAwaitAt } from './serial-await';
import type { Shape } from './shape';

/** The shape that a node is, for a walk of the tree to ask at each. */
export function shapeOf(node: Node, ancestors: Node[]): Shape | undefined {
  switch (node.type) {
    case 'CallExpression':
    case 'OptionalCallExpression':
      return nestedSearchAt(node, ancestors) ?? growingCopyAt(node, ancestors);
    case 'ForStatement':
    case 'ForOfStatement':
      return nestedSearchAt(node, ancestors);
    case 'ArrayExpression':
    case 'ObjectExpression':
      return growingCopyAt(node, ancestors);
    case 'AwaitExpression':
      return serialAwaitAt(node, ancestors);
    default:
      return undefined;
  }
}
