// A search of an outer collection, inside a loop: `orders.map((order) => users.find(...))`.
import type { Node } from '@babel/types';
import { bindingOf } from '../bindings';
import { isMember, placeNameOf } from '../expressions';
import { isFunction, mentions } from '../parse';
import { hasFixedSize, looksLikeText, sourceOf } from './collections';
import { changesEachRound, collectionCallOf, loopsAround, statementLoop, type Loop } from './loops';
import type { Shape } from './shape';

export interface Search {
  at: Node;
  collection: Node;
  /** What it looks for: a value, or a test of each item. */
  wanted: Node;
  /** It looks for an equal value, so a Map or a Set could take its place. */
  isLookUp: boolean;
}

const isEquality = (node: Node): node is Node & { type: 'BinaryExpression' } =>
  node.type === 'BinaryExpression' && /^===?$/.test(node.operator);

/** A comparison of two values, of which neither is written out. */
const comparesValues = (node: Node) =>
  isEquality(node) && ![node.left, node.right].some((side) => /Literal$/.test(side.type));

function searchByMethod(node: Node, ancestors: Node[]): Search | undefined {
  const call = collectionCallOf(node);
  const wanted = call?.args[0];
  if (!call || !wanted) return undefined;
  const search = { at: call.property, collection: call.object, wanted };
  // With a second argument, each search goes on from where the last one ended.
  if (/^(includes|indexOf|lastIndexOf)$/.test(call.name) && call.args.length === 1)
    return { ...search, isLookUp: !looksLikeText(call.object, ancestors) };
  // `find` with no callback is a database's.
  if (/^(find(Last)?(Index)?|some|every|filter)$/.test(call.name) && isFunction(wanted))
    return { ...search, isLookUp: mentions(wanted, comparesValues) };
  return undefined;
}

/** A loop that does nothing but test each item: `for (const user of users) if (user.id === id) ...`. */
function searchByStatement(node: Node, ancestors: Node[]): Search | undefined {
  if (node.type !== 'ForOfStatement' && node.type !== 'ForStatement') return undefined;
  const loop = statementLoop(node, node.body);
  const statements = node.body.type === 'BlockStatement' ? node.body.body : [node.body];
  const [only, second] = statements.filter(({ type }) => type !== 'VariableDeclaration');
  if (!loop?.over || second || only?.type !== 'IfStatement' || only.alternate) return undefined;
  const inside = [...ancestors, node, node.body];
  const isMatch = (part: Node) =>
    isEquality(part) &&
    comparesValues(part) &&
    changesEachRound(part.left, loop, inside) !== changesEachRound(part.right, loop, inside);
  if (!mentions(only.test, isMatch)) return undefined;
  return { at: node, collection: loop.over, wanted: only.test, isLookUp: true };
}

export const searchOf = (node: Node, ancestors: Node[]): Search | undefined =>
  searchByMethod(node, ancestors) ?? searchByStatement(node, ancestors);

/** The whole list, as a callback gets it: `all` in `list.filter((item, at, all) => ...)`, or what `reduce` gathers. */
function isWholeList(collection: Node, { node, method }: Loop, ancestors: Node[]): boolean {
  if (collection.type !== 'Identifier' || !isFunction(node)) return false;
  const id = bindingOf(collection.name, ancestors)?.id;
  const places = method?.startsWith('reduce') ? [0, 3] : [2];
  return id !== undefined && places.some((place) => node.params[place] === id);
}

/** As `node.children` is, in a loop that goes down a tree with `node = child`. */
function isReplacedIn(collection: Node, loop: Loop): boolean {
  const name = placeNameOf(collection);
  if (!isMember(collection) || name === undefined) return false;
  return mentions(
    loop.node,
    (node) => node.type === 'AssignmentExpression' && name.startsWith(`${placeNameOf(node.left)}.`),
  );
}

export function nestedSearchAt(node: Node, ancestors: Node[]): Shape | undefined {
  const search = searchOf(node, ancestors);
  if (!search) return undefined;
  const collection = sourceOf(search.collection);
  const loops = loopsAround(node, ancestors).filter(
    (loop) => isWholeList(collection, loop, ancestors) || !changesEachRound(collection, loop, ancestors),
  );
  if (loops.length === 0) return undefined;
  const suspect =
    search.isLookUp &&
    !hasFixedSize(collection, ancestors) &&
    loops.find(
      (loop) =>
        changesEachRound(search.wanted, loop, ancestors) &&
        !(loop.over && hasFixedSize(loop.over, ancestors)) &&
        !isReplacedIn(collection, loop),
    );
  return {
    kind: 'nested-search',
    node,
    at: search.at,
    loop: (suspect || loops[0]!).node,
    looksHarmless: !suspect,
  };
}
