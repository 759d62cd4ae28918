// An accumulator that is copied in each round of a loop: `all = [...all, item]`.
import type { Node } from '@babel/types';
import { isMember, methodCallOf, placeNameOf, withoutTypes } from '../expressions';
import { isFunction, lastNameOf, mentions } from '../parse';
import { hasFixedSize, looksLikeText } from './collections';
import { changesEachRound, loopsAround, type Loop } from './loops';
import type { Shape } from './shape';

/** The collections that an expression copies into a new one, if it also adds to them. */
function copiedBy(node: Node): Node[] {
  if (node.type === 'ArrayExpression' || node.type === 'ObjectExpression') {
    const parts = node.type === 'ArrayExpression' ? node.elements : node.properties;
    const spread = parts.flatMap((part) => (part?.type === 'SpreadElement' ? [part.argument] : []));
    // `{ ...totals, count }` has the same keys in every round.
    const adds =
      node.type === 'ArrayExpression'
        ? parts.length > 1
        : spread.length > 1 || parts.some((part) => part && 'computed' in part && part.computed);
    return adds ? spread : [];
  }
  const call = methodCallOf(node);
  const [first, ...others] = call?.args ?? [];
  if (!call || !first) return [];
  const name = `${lastNameOf(call.object)}.${call.name}`;
  if (name === 'Object.assign') return first.type === 'ObjectExpression' && others.length > 1 ? others : [];
  if (name === 'Buffer.concat')
    return first.type === 'ArrayExpression' ? first.elements.filter((part) => part !== null) : [];
  return call.name === 'concat' ? [call.object, ...call.args] : [];
}

/** The name of a place, also behind `?? []`, and for `map.get(key)`. */
function storeNameOf(wrapped: Node): string | undefined {
  const node = withoutTypes(wrapped);
  if (node.type === 'LogicalExpression') return storeNameOf(node.left);
  const call = methodCallOf(node);
  return call?.name === 'get' ? entryName(call.object, call.args[0]) : placeNameOf(node);
}

function entryName(map: Node, key: Node | undefined): string | undefined {
  const [mapName, keyName] = [placeNameOf(map), key && placeNameOf(key)];
  return mapName && keyName && `${mapName}[${keyName}]`;
}

/** `groups` in `groups[key].items`. */
const rootOf = (node: Node): Node => (isMember(node) ? rootOf(withoutTypes(node.object)) : node);

/** Where the value of `node` is kept for the next round: its name, and the variable that holds it. */
function keptIn(node: Node, ancestors: Node[]): { name: string | undefined; holder: Node } | undefined {
  const parent = ancestors.at(-1);
  if (parent?.type === 'AssignmentExpression')
    return { name: placeNameOf(parent.left), holder: rootOf(withoutTypes(parent.left)) };
  const call = parent && methodCallOf(parent);
  if (call?.name === 'set' && call.args[1] === node)
    return { name: entryName(call.object, call.args[0]), holder: rootOf(call.object) };
  const isPassedOn =
    parent &&
    (withoutTypes(parent) !== parent ||
      parent.type === 'ConditionalExpression' ||
      (parent.type === 'NewExpression' && /^(Set|Map)$/.test(lastNameOf(parent.callee) ?? '')));
  return isPassedOn ? keptIn(parent, ancestors.slice(0, -1)) : undefined;
}

function accumulatorOf({ node, method }: Loop): string | undefined {
  const first = method?.startsWith('reduce') && isFunction(node) ? node.params[0] : undefined;
  return lastNameOf(first?.type === 'AssignmentPattern' ? first.left : first);
}

/** A loop that also cuts the accumulator down, as a parser does with its buffer, keeps it short. */
const isTrimmedIn = (loop: Loop, name: string | undefined) =>
  mentions(loop.node, (node) => {
    const call = methodCallOf(node);
    return (
      !!call && /^(slice|subarray|splice|shift|pop)$/.test(call.name) && placeNameOf(call.object) === name
    );
  });

export function growingCopyAt(node: Node, ancestors: Node[]): Shape | undefined {
  const copied = copiedBy(node);
  if (copied.length === 0) return undefined;
  const kept = keptIn(node, ancestors);
  for (const loop of loopsAround(node, ancestors)) {
    const accumulator = accumulatorOf(loop);
    const grown = copied.find((part) => {
      const name = storeNameOf(part);
      if (name === undefined) return false;
      if (accumulator !== undefined && name.split(/[.[]/)[0] === accumulator) return true;
      return name === kept?.name && !changesEachRound(kept.holder, loop, ancestors);
    });
    // V8 joins strings without copying them.
    if (!grown || (methodCallOf(node)?.object === grown && looksLikeText(grown, ancestors))) continue;
    const looksHarmless =
      (!!loop.over && hasFixedSize(loop.over, ancestors)) || isTrimmedIn(loop, storeNameOf(grown));
    return {
      kind: 'growing-copy',
      node,
      at: methodCallOf(node)?.property ?? node,
      loop: loop.node,
      looksHarmless,
    };
  }
  return undefined;
}
