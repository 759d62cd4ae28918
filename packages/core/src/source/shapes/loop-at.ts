// The loops that repeat the code at a position.
import type { Node } from '@babel/types';
import { question } from '../ask';
import { contains, pointAt, walk } from '../parse';
import { syntaxOf } from '../syntax';
import { loopsAround } from './loops';

export interface LoopAt {
  line: number;
  column: number;
}

/** Innermost first, within the function at the position. A loop that begins there counts. */
export function loopsAt(file: string, line: number, column: number): LoopAt[] {
  const program = syntaxOf(file);
  if (!program) return [];
  const point = pointAt(line, column);
  let loops: Node[] = [];
  walk(program, (node, ancestors) => {
    if (node !== program && !contains(node, point)) return false;
    const begins = /^(For|While|DoWhile)/.test(node.type) ? [node] : [];
    loops = [...begins, ...loopsAround(node, ancestors).map((loop) => loop.node)];
    return true;
  });
  return loops.map((loop) => {
    const { start } = loop.loc!;
    return { line: start.line, column: start.column + 1 };
  });
}

export const askLoops = question('loops', loopsAt);
