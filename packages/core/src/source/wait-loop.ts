import type { Node } from '@babel/types';
import { isUserCode, type Frame } from '../stack/frame';
import { originalOf, sourceFunctionOf } from '../stack/original';
import {
  DATE_LIBRARIES,
  indexSource,
  inspect,
  isIdle,
  isIdleFunction,
  mentions,
  readsClock,
  type Inspection,
} from './idle-code';
import { contains, isFunction, lastNameOf, pointAt, readSource, walk } from './parse';
import { syntaxOf } from './syntax';

type Loop = Extract<Node, { type: 'WhileStatement' | 'DoWhileStatement' | 'ForStatement' }>;
const isLoop = (node: Node): node is Loop => /^(While|DoWhile|For)Statement$/.test(node.type);

/** How many helpers may lie between a loop and its clock. */
const MAX_HELPERS = 4;

/** The conditions that end a loop: its own, and those around a `break`, `return`, `throw` or flag. */
function exitsOf(loop: Loop): Node[] {
  const exits: Node[] = loop.test ? [loop.test] : [];
  const leaves = (node: Node) =>
    /^(Break|Return|Throw|Continue)Statement$|^AssignmentExpression$/.test(node.type);
  walk(loop.body, (node) => {
    if (node.type === 'IfStatement' && mentions(node, leaves)) exits.push(node.test);
  });
  return exits;
}

function onlyWaits(loop: Loop, inspection: Inspection): boolean {
  const update = loop.type === 'ForStatement' ? loop.update : undefined;
  if (![loop.body, update, loop.test].every((part) => !part || isIdle(part, inspection))) return false;
  // A time that the loop keeps and never looks at is its product.
  const uses: string[] = [];
  walk(loop, (node) => void (node.type === 'Identifier' && uses.push(node.name)));
  if ([...inspection.times].some((name) => uses.indexOf(name) === uses.lastIndexOf(name))) return false;
  const exits = exitsOf(loop);
  const counts = (node: Node) => node.type === 'Identifier' && inspection.counters.has(node.name);
  return exits.some((exit) => readsClock(exit, inspection)) && !exits.some((exit) => mentions(exit, counts));
}

/** Spares the parser for most code that reads the clock while it works. */
function isNearLoop(frame: Frame): boolean {
  const { script, line } = originalOf(frame);
  const lines = readSource(script.path)?.split('\n', line + 1) ?? [];
  return lines.slice(-25).some((text) => /\b(while|for)\s*\(|\bdo\b/.test(text));
}

const sources = new WeakMap<Node, ReturnType<typeof indexSource>>();

/** If a stack is reading the clock for a loop that only waits, the stack from that loop on. */
export function findWaitLoop(stack: Frame[]): Frame[] | undefined {
  const isCandidate = (frame: Frame) =>
    isUserCode(frame) && !frame.waiting && !DATE_LIBRARIES.test(frame.script.package?.name ?? '');
  const frames = stack.filter(isCandidate).slice(0, MAX_HELPERS + 1);
  const last = frames.findLastIndex(isNearLoop);
  let helperNames: string[] = [];
  for (const frame of frames.slice(0, last + 1)) {
    const { script, line, column } = originalOf(frame);
    const program = syntaxOf(script.path);
    if (!program) return undefined;
    if (!sources.has(program)) sources.set(program, indexSource(program));
    const point = pointAt(line, column);
    let around: Node | undefined;
    let call: Node | undefined;
    walk(program, (node) => {
      if (!contains(node, point)) return false;
      if (isLoop(node) || isFunction(node)) around = node;
      if ('callee' in node) call = node;
      return true;
    });
    if (!around) return undefined;
    const names = helperNames;
    const inspection = inspect(
      sources.get(program)!,
      (each) => (each === call && names.length > 0) || names.includes(lastNameOf(each.callee) ?? ''),
    );
    if (isLoop(around)) {
      if (!onlyWaits(around, inspection)) return undefined;
      const start = { line: around.loc!.start.line, column: around.loc!.start.column + 1 };
      const atLoop = { ...frame, ...start, original: { script, ...start }, shown: undefined };
      return [atLoop, ...stack.slice(stack.indexOf(frame) + 1)];
    }
    if (!isIdleFunction(around, inspection)) return undefined;
    helperNames = sourceFunctionOf(frame).names;
  }
  return undefined;
}
