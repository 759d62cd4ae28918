// The loops that repeat a piece of code, be they statements or callbacks.
import type { Node } from '@babel/types';
import { bindingOf } from '../bindings';
import { isInside, isMember, methodCallOf, variablesIn, withoutTypes, type MethodCall } from '../expressions';
import { isFunction, lastNameOf } from '../parse';

export interface Loop {
  /** The statement, or the callback. */
  node: Node;
  /** The collection, or the number of rounds, where the source tells. */
  over?: Node;
  /** For a callback, the method that it is given to. */
  method?: string;
}

const CALLS_FOR_EACH =
  /^(forEach|each|map|flatMap|mapValues|filter|reject|reduce(Right)?|some|every|find(Last)?(Index)?|sort|sortBy|toSorted)$/;

/** Reads `_.find(list, fn)` of lodash and Underscore, and `Array.from(list, fn)`, as methods of the list. */
export function collectionCallOf(node: Node): MethodCall | undefined {
  const call = methodCallOf(node);
  const [first, ...args] = call?.args ?? [];
  if (!call || !first || call.object.type !== 'Identifier') return call;
  const ofFirst = { ...call, object: withoutTypes(first), args };
  if (call.object.name === 'Array' && call.name === 'from' && args.length > 0)
    return { ...ofFirst, name: 'map' };
  return /^(_|lodash)$/.test(call.object.name) ? ofFirst : call;
}

function callbackLoop(callback: Node, parent: Node | undefined): Loop | undefined {
  const call = parent && collectionCallOf(parent);
  if (!call) return undefined;
  if (call.args[0] === callback && CALLS_FOR_EACH.test(call.name))
    return { node: callback, over: call.object, method: call.name };
  const isChunkListener = call.name === 'on' && lastNameOf(call.args[0]) === 'data';
  return isChunkListener ? { node: callback, method: call.name } : undefined;
}

/** `list` in `i < list.length`, and `10` in `i < 10`. */
function limitOf(test: Node | null | undefined): Node | undefined {
  if (test?.type !== 'BinaryExpression' || !test.operator.startsWith('<')) return undefined;
  const { right } = test;
  return isMember(right) && lastNameOf(right) === 'length' ? right.object : right;
}

/** The loop that `node` is, if it is a statement that runs `child` in every round. */
export function statementLoop(node: Node, child: Node): Loop | undefined {
  switch (node.type) {
    case 'ForOfStatement':
    case 'ForInStatement':
      return child === node.body ? { node, over: node.right } : undefined;
    case 'ForStatement':
      return child === node.init ? undefined : { node, over: limitOf(node.test) };
    case 'WhileStatement':
    case 'DoWhileStatement':
      return { node, over: limitOf(node.test) };
    default:
      return undefined;
  }
}

/** Innermost first, up to the nearest function that is not a loop's callback. */
export function loopsAround(node: Node, ancestors: Node[]): Loop[] {
  const loops: Loop[] = [];
  for (let at = ancestors.length - 1; at >= 0; at--) {
    const above = ancestors[at]!;
    const loop = isFunction(above)
      ? callbackLoop(above, ancestors[at - 1])
      : statementLoop(above, ancestors[at + 1] ?? node);
    if (loop) loops.push(loop);
    else if (isFunction(above)) break;
  }
  return loops;
}

/** Whether `code` uses a variable that is declared in the loop, and so may be another value in each round. */
export function changesEachRound(code: Node, loop: Loop, ancestors: Node[]): boolean {
  return [...variablesIn(code)].some((name) => {
    const binding = bindingOf(name, ancestors);
    return binding !== undefined && isInside(binding.id, loop.node);
  });
}
