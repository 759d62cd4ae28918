// Whether a piece of source does nothing but look at the clock.
import type { Node } from '@babel/types';
import { namesOf } from '../source/function-names';
import { childrenOf, isCall, isFunction, lastNameOf, mentions, walk, type Call } from '../source/parse';

export const DATE_LIBRARIES =
  /^(dayjs|moment(-timezone)?|luxon|date-fns(-tz)?|@date-fns\/.*|@js-joda\/.*|(@js-)?temporal[-/]polyfill|spacetime|performance-now)(\/|$)/;
const CLOCKS = /^(now|hrtime|bigint|instant|diffNow|isPast|isFuture)$/;
const ARITHMETIC =
  /^(Number|BigInt|parseInt|parseFloat|floor|ceil|round|trunc|abs|min|max|pow|Date|valueOf|get(Time|(UTC)?(Seconds|Milliseconds|Minutes))|is(Same|Before|After)\w*|diff|to(Millis|Seconds|Date)|unix|as(Milliseconds)?)$/;

export interface Source {
  /** Functions by each of their names. */
  functions: Map<string, Node>;
  /** Names that are imported from a date library. */
  dateNames: Set<string>;
}

export function indexSource(program: Node): Source {
  const source: Source = { functions: new Map(), dateNames: new Set() };
  const addNames = (node: Node) =>
    walk(node, (part) => (part.type === 'Identifier' && source.dateNames.add(part.name)) || undefined);
  walk(program, (node, ancestors) => {
    if (isFunction(node)) for (const name of namesOf(node, ancestors)) source.functions.set(name, node);
    if (node.type === 'ImportDeclaration' && DATE_LIBRARIES.test(node.source.value)) addNames(node);
    if (node.type === 'VariableDeclarator' && node.init?.type === 'CallExpression') {
      if (DATE_LIBRARIES.test(lastNameOf(node.init.arguments[0]) ?? '')) addNames(node.id);
    }
  });
  return source;
}

function rootNameOf(node: Node): string | undefined {
  return 'object' in node
    ? rootNameOf(node.object)
    : isCall(node)
      ? rootNameOf(node.callee)
      : lastNameOf(node);
}

export interface Inspection {
  source: Source;
  /** Whether a call or a getter is the one that was seen to lead to the clock through idle code alone. */
  ledToClock(node: Node): boolean;
  /** Variables that the code sets from the clock, and ones that it counts with. */
  times: Set<string>;
  counters: Set<string>;
  depth: number;
}

export function inspect(source: Source, ledToClock: Inspection['ledToClock'], depth = 0): Inspection {
  return { source, ledToClock, times: new Set(), counters: new Set(), depth };
}

function helperOf({ callee }: Call, { source, depth }: Inspection): Node | undefined {
  const isLocal =
    callee.type === 'Identifier' || ('object' in callee && callee.object.type === 'ThisExpression');
  return isLocal && depth < 3 ? source.functions.get(lastNameOf(callee) ?? '') : undefined;
}

function kindOfCall(call: Call, inspection: Inspection): 'clock' | 'arithmetic' | 'work' {
  const { source, depth } = inspection;
  const name = lastNameOf(call.callee) ?? '';
  if (inspection.ledToClock(call)) return 'clock';
  const helper = helperOf(call, inspection);
  if (helper) {
    const inner = inspect(source, () => false, depth + 1);
    return !isIdleFunction(helper, inner) ? 'work' : readsClock(helper, inner) ? 'clock' : 'arithmetic';
  }
  const fromDateLibrary = source.dateNames.has(rootNameOf(call.callee) ?? '');
  const isFactory = name === 'Date' || (fromDateLibrary && !mentions(call.callee, isCall));
  // `new Date()` and `dayjs()` read the clock only when they are given no date.
  if (CLOCKS.test(name) || (call.arguments.length === 0 && isFactory)) return 'clock';
  return fromDateLibrary || ARITHMETIC.test(name) ? 'arithmetic' : 'work';
}

export function readsClock(node: Node, inspection: Inspection): boolean {
  return mentions(node, (part) =>
    isCall(part)
      ? kindOfCall(part, inspection) === 'clock'
      : inspection.times.has(lastNameOf(part) ?? '') || inspection.ledToClock(part),
  );
}

const isVariable = (node: Node) => node.type !== 'MemberExpression' || !node.computed;
const addNames = (names: Set<string>, target: Node) =>
  mentions(target, (part) => part.type === 'Identifier' && !names.add(part.name));

/** The variable of `spins++` or `spins += 1`. */
function counterOf(node: Node): Node | undefined {
  if (node.type === 'UpdateExpression') return node.argument;
  const isStep =
    node.type === 'AssignmentExpression' && node.operator !== '=' && node.right.type === 'NumericLiteral';
  return isStep ? node.left : undefined;
}

/** For an expression whose value is dropped. It may count the rounds, but a call is made for its effect. */
export function isIdleStep(node: Node, inspection: Inspection): boolean {
  const counter = counterOf(node);
  if (counter) return !addNames(inspection.counters, counter) && isVariable(counter);
  if (!isCall(node)) return isIdle(node, inspection);
  const helper = helperOf(node, inspection);
  return (
    !!helper && isFunction(helper) && helper.body.type === 'BlockStatement' && helper.body.body.length === 0
  );
}

/** Call in source order: it notes which variables hold times. */
export function isIdle(node: Node, inspection: Inspection): boolean {
  const childrenAreIdle = () => childrenOf(node).every((child) => isIdle(child, inspection));
  if (isCall(node)) return kindOfCall(node, inspection) !== 'work' && childrenAreIdle();
  switch (node.type) {
    case 'AwaitExpression':
    case 'YieldExpression':
    case 'TaggedTemplateExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
    case 'UpdateExpression':
      return false;
    case 'UnaryExpression':
      return node.operator !== 'delete' && childrenAreIdle();
    case 'ThrowStatement':
      return true;
    case 'IfStatement':
      // A counter that goes up only under a condition works something out, so the loop does more than wait.
      return !mentions(node, (part) => counterOf(part) !== undefined) && childrenAreIdle();
    case 'ExpressionStatement':
      return isIdleStep(node.expression, inspection);
    case 'VariableDeclarator':
      if (node.init && readsClock(node.init, inspection)) addNames(inspection.times, node.id);
      return childrenAreIdle();
    case 'AssignmentExpression':
      if (readsClock(node.right, inspection)) addNames(inspection.times, node.left);
      else if (node.right.type !== 'BooleanLiteral') return false;
      return isVariable(node.left) && childrenAreIdle();
    default:
      return isFunction(node) || childrenAreIdle();
  }
}

export function isIdleFunction(node: Node, inspection: Inspection): boolean {
  return isFunction(node) && isIdle(node.body, inspection) && inspection.counters.size === 0;
}
