// The loops that repeat the code at a position.
import type { ForOfStatement, Node } from '@babel/types';
import { question } from '../ask';
import { contains, descendants, isFunction, lastNameOf, mentions, pointAt, walk } from '../parse';
import { syntaxOf } from '../syntax';
import { loopsAround } from './loops';

export interface LoopAt {
  line: number;
  column: number;
  /** It awaits in its rounds, and nothing in it shows that the event loop then gets a turn. */
  onlyAwaits: boolean;
}

const GIVES_A_TURN = /^(setImmediate|setTimeout|yield|sleep|delay)$/;

const isForAwait = (node: Node): node is ForOfStatement => node.type === 'ForOfStatement' && node.await;

function onlyAwaits(loop: Node): boolean {
  // The rounds of an asynchronous callback of `map` all start at once, so a yield in it would not space them out.
  if (isFunction(loop)) return false;
  const awaits = descendants(loop, (node) => !isFunction(node)).some(
    (node) => node.type === 'AwaitExpression' || isForAwait(node),
  );
  return awaits && !mentions(loop, (node) => GIVES_A_TURN.test(lastNameOf(node) ?? ''));
}

/** Innermost first, within the function at the position. A loop that begins there counts, as does one that awaits there. */
function loopsAt(file: string, line: number, column: number): LoopAt[] {
  const program = syntaxOf(file);
  if (!program) return [];
  const point = pointAt(line, column);
  let loops: Node[] = [];
  walk(program, (node, ancestors) => {
    if (node !== program && !contains(node, point)) return false;
    const inFunction = ancestors.slice(ancestors.findLastIndex(isFunction) + 1);
    const heads = [
      ...(/^(For|While|DoWhile)/.test(node.type) ? [node] : []),
      ...inFunction.filter((above) => isForAwait(above) && !contains(above.body, point)),
    ];
    loops = [...heads, ...loopsAround(node, ancestors).map((loop) => loop.node)];
    return true;
  });
  return loops.map((loop) => {
    const { start } = loop.loc!;
    return { line: start.line, column: start.column + 1, onlyAwaits: onlyAwaits(loop) };
  });
}

export const askLoops = question('loops', loopsAt);
