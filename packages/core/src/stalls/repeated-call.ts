// Whether a test makes a call more than once, by its source.
import type { Node } from '@babel/types';
import { question } from '../source/ask';
import { functionAt, isCall, lastNameOf, mentions, pointAt, walk } from '../source/parse';
import { collectionCallOf, loopsAround } from '../source/shapes/loops';
import { syntaxOf } from '../source/syntax';

const awaits = (node: Node) => mentions(node, ({ type }) => type === 'AwaitExpression');

/** Looks at the calls of `name` in the function at a position. If it has none by that name, any call may be it. */
function repeatsCall(file: string, line: number, column: number, name: string) {
  const program = syntaxOf(file);
  if (!program) return undefined;
  const around = functionAt(program, pointAt(line, column));

  const calls: { isNamed: boolean; isAwaited: boolean; loops: boolean[] }[] = [];
  walk(around, (node, ancestors) => {
    if (!isCall(node)) return;
    // As in `inputs.map(parse)`.
    const isHandedOn = lastNameOf(collectionCallOf(node)?.args[0]) === name;
    const loops = loopsAround(node, ancestors).map((loop) => !loop.method && awaits(loop.node));
    calls.push({
      isNamed: isHandedOn || lastNameOf(node.callee) === name,
      isAwaited: ancestors.at(-1)?.type === 'AwaitExpression',
      loops: isHandedOn ? [false] : loops,
    });
  });
  const named = calls.filter(({ isNamed }) => isNamed);
  const loops = (named.length > 0 ? named : calls).flatMap((call) => call.loops);
  if (loops.includes(false) || (named.length > 1 && named.some(({ isAwaited }) => !isAwaited)))
    return 'without awaiting';
  return loops.length > 0 || named.length > 1 ? 'awaiting' : undefined;
}

export const askRepeatsCall = question('repeats call', repeatsCall);
