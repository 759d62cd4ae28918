// Awaits that could run together: two in a row, or one for each item of a collection.
import type { Node } from '@babel/types';
import { methodCallOf, variablesIn, withoutTypes } from '../expressions';
import { isFunction, lastNameOf, mentions, walk } from '../parse';
import { hasFixedSize } from './collections';
import { changesEachRound, loopsAround } from './loops';
import type { Shape } from './shape';

/** Pauses, steps whose order is their point, and a batch that runs together already. */
const KEEPS_ORDER =
  /^(sleep|delay|wait|pause|yield|set(Timeout|Immediate)|nextTick|next|read$|write|lock|acquire|begin|commit|question|prompt|all(Settled)?$)/i;
const CHANGES_DATA = /^(create|insert|add|save|update|upsert|set|put|post|patch|delete|remove|destroy)/i;

/** The name of the function whose result is awaited, unless the order of its calls matters. */
function awaitedName(node: Node | null | undefined): string | undefined {
  if (node?.type !== 'AwaitExpression') return undefined;
  const call = withoutTypes(node.argument);
  if (call.type !== 'CallExpression' && call.type !== 'OptionalCallExpression') return undefined;
  const name = methodCallOf(call)?.name ?? lastNameOf(call.callee);
  // A transaction has one connection, which runs one query at a time.
  const isInTransaction = [...variablesIn(call)].some((each) => /^(tx|trx|transaction)$/.test(each));
  return name === undefined || KEEPS_ORDER.test(name) || isInTransaction ? undefined : name;
}

/** The declarator of `const result = await read()`. An await with no result is there for its effect. */
function readIn(statement: Node | undefined) {
  const declarator = statement?.type === 'VariableDeclaration' ? statement.declarations[0] : undefined;
  const name = awaitedName(declarator?.init);
  return name === undefined || CHANGES_DATA.test(name) ? undefined : declarator;
}

function isIndependentOfPrevious(statements: Node[], at: number): boolean {
  const [first, second] = [readIn(statements[at - 1]), readIn(statements[at])];
  if (!first || !second) return false;
  const used = variablesIn(second.init!);
  return ![...variablesIn(first.id)].some((name) => used.has(name));
}

/** A row of any length is one shape, at its second await. */
function isSecondInRow(ancestors: Node[]): boolean {
  const [block, statement] = ancestors.slice(-3);
  if (block?.type !== 'BlockStatement' || statement?.type !== 'VariableDeclaration') return false;
  const at = block.body.indexOf(statement);
  return isIndependentOfPrevious(block.body, at) && !isIndependentOfPrevious(block.body, at - 1);
}

/** The awaits of a loop's own function, unless a round can end the loop or hand a value to the next. */
function independentAwaitsIn(body: Node): Node[] {
  const awaits: Node[] = [];
  const assigned = new Set<string | undefined>();
  let canEnd = false;
  walk(body, (node) => {
    if (node.type === 'AwaitExpression') awaits.push(node);
    if (node.type === 'AssignmentExpression') assigned.add(lastNameOf(node.left));
    canEnd ||= /^(BreakStatement|ReturnStatement|YieldExpression)$/.test(node.type);
    return !isFunction(node);
  });
  const usesAssigned = (node: Node) =>
    mentions(node, (part) => part.type === 'Identifier' && assigned.has(part.name));
  return canEnd || awaits.some(usesAssigned) ? [] : awaits;
}

export function serialAwaitAt(node: Node, ancestors: Node[]): Shape | undefined {
  if (awaitedName(node) === undefined) return undefined;
  const shape = { kind: 'serial-await', node, at: node, looksHarmless: false } as const;
  const [loop] = loopsAround(node, ancestors);
  const isOverCollection =
    loop?.over &&
    (loop.node.type === 'ForStatement' || (loop.node.type === 'ForOfStatement' && !loop.node.await)) &&
    !hasFixedSize(loop.over, ancestors) &&
    changesEachRound(node, loop, ancestors) &&
    independentAwaitsIn(loop.node.body)[0] === node;
  if (isOverCollection) return { ...shape, loop: loop.node };
  return isSecondInRow(ancestors) ? shape : undefined;
}
