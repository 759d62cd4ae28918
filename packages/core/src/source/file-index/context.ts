// The function that each node of a walk is in, and when that runs.
import type { Node } from '@babel/types';
import { namesOf } from '../function-names';
import { isInSourceTest } from '../build-outline';
import { isCall, isFunction } from '../parse';
import { loopsAround } from '../shapes/loops';

export interface Context {
  /** The function, class field or test block that it stands for. */
  node?: Node;
  outer?: Context;
  /** An anonymous callback goes by the name of the function that it is written in, as in a finding. */
  name: string;
  /** The nearest function that runs when it is called. Code with none runs as its module loads. */
  owner?: Node;
  /** It stands under `if (import.meta.vitest)`. */
  isTest: boolean;
}

export const TOP_LEVEL: Context = { name: '<anonymous>', isTest: false };

const isInstanceField = (node: Node) =>
  (node.type === 'ClassProperty' || node.type === 'ClassPrivateProperty') && !node.static;

/** A function that is called where it stands, or by a loop such as `map`, runs when the code around it does. */
function runsAtOnce(node: Node, parent: Node): boolean {
  if (!isFunction(node) || !isCall(parent)) return false;
  return parent.callee === node || loopsAround(node.body, [parent, node])[0]?.over !== undefined;
}

/** `previous` is the context of the node that the walk visited last. */
export function contextOf(node: Node, ancestors: Node[], previous: Context): Context {
  let outer = previous;
  while (outer.node && (node.start! < outer.node.start! || node.start! >= outer.node.end!))
    outer = outer.outer!;
  if (isInSourceTest(node)) return { ...outer, node, outer, isTest: true };
  if (!isFunction(node) && !isInstanceField(node)) return outer;
  const name = namesOf(node, ancestors)[0] ?? outer.name;
  return { ...outer, node, outer, name, owner: runsAtOnce(node, ancestors.at(-1)!) ? outer.owner : node };
}
