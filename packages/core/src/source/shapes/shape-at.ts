// Which shape explains time that was measured at a position.
import type { Node } from '@babel/types';
import { question } from '../ask';
import { contains, isFunction, pointAt, walk } from '../parse';
import { syntaxOf } from '../syntax';
import { loopsAround } from './loops';
import { searchOf } from './nested-search';
import { SHAPE_HINTS, type Shape, type ShapeKind } from './shape';
import { shapeOf } from './shape-of';

export interface ShapeAt {
  kind: Exclude<ShapeKind, 'serial-await'>;
  line: number;
  column: number;
  hint: string;
  /**
   * How near it is to the position.
   * - `line`: it is on that line.
   * - `loop`: the loop that repeats it is.
   * - `function`: it is elsewhere in the function, or in one of its callbacks.
   * - `caller`: the line has a search and no loop, so it is a nested search only if a caller repeats it.
   */
  nearness: 'line' | 'loop' | 'function' | 'caller';
}

const spansLine = ({ loc }: Node, line: number) => loc!.start.line <= line && line <= loc!.end.line;

/** The innermost function at a point that is no loop's callback, or else the program. */
function functionOutsideLoopsAt(program: Node, point: number): Node {
  let found = program;
  walk(program, (node, ancestors) => {
    if (node !== program && !contains(node, point)) return false;
    if (isFunction(node) && loopsAround(node.body, [...ancestors, node]).length === 0) found = node;
    return true;
  });
  return found;
}

/** Awaits are left out: they make a request slow, but never hold the loop. */
export function shapeAt(file: string, line: number, column: number): ShapeAt | undefined {
  const program = syntaxOf(file);
  if (!program) return undefined;
  const around = functionOutsideLoopsAt(program, pointAt(line, column));
  const shapes: Shape[] = [];
  let search: Node | undefined;
  walk(program, (node, ancestors) => {
    if (!spansLine(node, line) && !ancestors.includes(around)) return false;
    const shape = shapeOf(node, ancestors);
    if (shape && shape.kind !== 'serial-await') shapes.push(shape);
    const found = !search && spansLine(node, line) ? searchOf(node, ancestors) : undefined;
    if (found?.isLookUp) search = found.at;
    return true;
  });
  const suspects = shapes.filter(({ looksHarmless }) => !looksHarmless);
  const isOnLine = ({ node }: Shape) => spansLine(node, line);
  const candidates: [ShapeAt['nearness'], Pick<Shape, 'kind' | 'at'> | undefined][] = [
    ['line', suspects.find(isOnLine) ?? shapes.find(isOnLine)],
    ['loop', suspects.find(({ loop }) => spansLine(loop!, line))],
    ['caller', search && { kind: 'nested-search', at: search }],
    ['function', around === program ? undefined : suspects[0]],
  ];
  const [nearness, shape] = candidates.find(([, candidate]) => candidate) ?? [];
  if (!nearness || !shape) return undefined;
  const { start } = shape.at.loc!;
  const kind = shape.kind as ShapeAt['kind'];
  return { kind, line: start.line, column: start.column + 1, hint: SHAPE_HINTS[kind], nearness };
}

export const askShape = question('shape', shapeAt);
