import type { Node } from '@babel/types';
import { question } from '../source/ask';
import { placeAt } from '../source/outline';
import {
  indexSource,
  inspect,
  isIdle,
  isIdleStep,
  isIdleFunction,
  readsClock,
  type Inspection,
} from './idle-code';
import {
  contains,
  isCall,
  isFunction,
  lastNameOf,
  mentions,
  pointAt,
  readSource,
  walk,
  type Call,
} from '../source/parse';
import { syntaxOf } from '../source/syntax';

type Loop = Extract<Node, { type: 'WhileStatement' | 'DoWhileStatement' | 'ForStatement' }>;
const isLoop = (node: Node): node is Loop => /^(While|DoWhile|For)Statement$/.test(node.type);

interface Position {
  file: string;
  line: number;
  column: number;
}

/** What can end a loop from inside. An assignment may set a flag. */
const LEAVES = /^(Break|Return|Throw|Continue)Statement$|^AssignmentExpression$/;

/** The conditions in a loop's body around nodes of these types. */
function guardsOf(loop: Loop, types: RegExp): Node[] {
  const guards: Node[] = [];
  walk(loop.body, (node) => {
    if (node.type === 'IfStatement' && mentions(node, ({ type }) => types.test(type))) guards.push(node.test);
  });
  return guards;
}

function onlyWaits(loop: Loop, inspection: Inspection): boolean {
  const update = loop.type === 'ForStatement' ? loop.update : undefined;
  if (!isIdle(loop.body, inspection) || (update && !isIdleStep(update, inspection))) return false;
  if (loop.test && !isIdle(loop.test, inspection)) return false;
  const usesIn = (node: Node, name: string) => {
    let uses = 0;
    walk(node, (part) => void (part.type === 'Identifier' && part.name === name && uses++));
    return uses;
  };
  const { times, counters } = inspection;
  // A loop does real work if it stores a time that it never tests, or if its body reads its counter.
  if ([...times].some((name) => usesIn(loop, name) < 2)) return false;
  if ([...counters].some((name) => usesIn(loop.body, name) > (update && usesIn(update, name) ? 0 : 1)))
    return false;
  const isCounted = [...counters].some((name) => loop.test && usesIn(loop.test, name) > 0);
  // A loop of so many rounds waits only if the clock is what breaks it off.
  const exits = isCounted
    ? guardsOf(loop, /^(Break|Return)Statement$/)
    : guardsOf(loop, LEAVES).concat(loop.test ?? []);
  return exits.some((exit) => readsClock(exit, inspection));
}

/** The start of a `Loop`. One over a collection is none. */
const LOOP_TEXT = /\bwhile\s*\(|\bdo\b|\bfor\s*\((?!(const|let|var) (\w+|\[[\w, ]*\]) (of|in) )/;

/** Spares the parser for most code that reads the clock while it works. */
function isNearLoop({ file, line }: Position): boolean {
  const lines = readSource(file)?.split('\n', line + 1) ?? [];
  return lines.slice(-25).some((text) => LOOP_TEXT.test(text));
}

const sources = new WeakMap<Node, ReturnType<typeof indexSource>>();

/**
 * `frames` lead to a clock, nearest first, and `isDirect` says that the first of them called it. If they read it for
 * a loop that only waits, gives the index of that loop's frame and where the loop starts.
 */
function findWaitLoop(frames: Position[], isDirect: boolean) {
  const last = frames.findLastIndex(isNearLoop);
  let helperNames: string[] = [];
  for (const [index, { file, line, column }] of frames.slice(0, last + 1).entries()) {
    const program = syntaxOf(file);
    if (!program) return undefined;
    if (!sources.has(program)) sources.set(program, indexSource(program));
    const point = pointAt(line, column);
    let around: Node | undefined;
    let call: Call | undefined;
    walk(program, (node) => {
      if (!contains(node, point)) return false;
      if (isLoop(node) || isFunction(node)) around = node;
      if (isCall(node)) call = node;
      return true;
    });
    if (!around) return undefined;
    const names = helperNames;
    // A clock under another name, as in `const now = Date.now`, is a bare call right above our wrapper.
    const isAlias =
      index === 0 && isDirect && call?.callee.type === 'Identifier' && call.arguments.length === 0;
    const ledToClock = (node: Node) =>
      (node === call && (isAlias || names.length > 0)) ||
      names.includes(lastNameOf(isCall(node) ? node.callee : 'object' in node ? node : undefined) ?? '');
    const inspection = inspect(sources.get(program)!, ledToClock);
    if (isLoop(around)) {
      if (!onlyWaits(around, inspection)) return undefined;
      return { index, line: around.loc!.start.line, column: around.loc!.start.column + 1 };
    }
    if (!isIdleFunction(around, inspection)) return undefined;
    helperNames = placeAt(file, line, column)?.names ?? [];
  }
  return undefined;
}

export const askWaitLoop = question('wait loop', findWaitLoop);
