// Whether a piece of source does nothing but look at the clock.
import type { Node } from '@babel/types';
import { namesOf } from './functions';
import { childrenOf, isFunction, lastNameOf, walk } from './parse';

export const DATE_LIBRARIES =
  /^(dayjs|moment(-timezone)?|luxon|date-fns(-tz)?|@date-fns\/.*|@js-joda\/.*|(@js-)?temporal[-/]polyfill|spacetime|performance-now)(\/|$)/;
const CLOCKS = /^(Date|now|hrtime|bigint|instant)$/;
const ARITHMETIC =
  /^(Number|BigInt|parseInt|parseFloat|floor|ceil|round|trunc|abs|min|max|valueOf|get(Time|(UTC)?(Seconds|Milliseconds|Minutes))|is(Same|Before|After)\w*|diff(Now)?|to(Millis|Seconds|Date)|unix|as(Milliseconds)?)$/;

export type Call = Extract<Node, { callee: unknown; arguments: unknown }>;
export const isCall = (node: Node): node is Call => /^(Call|OptionalCall|New)Expression$/.test(node.type);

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
  /** Whether a call is the one that was seen to lead to the clock through idle code alone. */
  ledToClock(call: Call): boolean;
  /** Variables that the code sets from the clock, and ones that it counts with. */
  times: Set<string>;
  counters: Set<string>;
  depth: number;
}

export function inspect(source: Source, ledToClock: Inspection['ledToClock'], depth = 0): Inspection {
  return { source, ledToClock, times: new Set(), counters: new Set(), depth };
}

function kindOfCall(call: Call, inspection: Inspection): 'clock' | 'arithmetic' | 'work' {
  const { source, depth } = inspection;
  const name = lastNameOf(call.callee) ?? '';
  if (inspection.ledToClock(call) || source.dateNames.has(rootNameOf(call.callee) ?? '')) return 'clock';
  const isLocal =
    call.callee.type === 'Identifier' ||
    ('object' in call.callee && call.callee.object.type === 'ThisExpression');
  const helper = isLocal && depth < 3 ? source.functions.get(name) : undefined;
  if (!helper) return CLOCKS.test(name) ? 'clock' : ARITHMETIC.test(name) ? 'arithmetic' : 'work';
  const inner = inspect(source, () => false, depth + 1);
  return !isIdleFunction(helper, inner) ? 'work' : readsClock(helper, inner) ? 'clock' : 'arithmetic';
}

export function mentions(node: Node, matches: (node: Node) => boolean): boolean {
  return matches(node) || childrenOf(node).some((child) => mentions(child, matches));
}

export function readsClock(node: Node, inspection: Inspection): boolean {
  return mentions(node, (part) =>
    isCall(part) ? kindOfCall(part, inspection) === 'clock' : inspection.times.has(lastNameOf(part) ?? ''),
  );
}

const isVariable = (node: Node) => node.type !== 'MemberExpression' || !node.computed;
const addNames = (names: Set<string>, target: Node) =>
  mentions(target, (part) => part.type === 'Identifier' && !names.add(part.name));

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
      return false;
    case 'UnaryExpression':
      return node.operator !== 'delete' && childrenAreIdle();
    case 'ThrowStatement':
      return true;
    case 'ExpressionStatement':
      // A call whose result is dropped is made for its effect.
      return !isCall(node.expression) && childrenAreIdle();
    case 'UpdateExpression':
      addNames(inspection.counters, node.argument);
      return isVariable(node.argument);
    case 'VariableDeclarator':
      if (node.init && readsClock(node.init, inspection)) addNames(inspection.times, node.id);
      return childrenAreIdle();
    case 'AssignmentExpression':
      if (node.right.type === 'NumericLiteral' && node.operator !== '=')
        addNames(inspection.counters, node.left);
      else if (node.operator === '=' && readsClock(node.right, inspection))
        addNames(inspection.times, node.left);
      else if (node.right.type !== 'BooleanLiteral') return false;
      return isVariable(node.left) && childrenAreIdle();
    default:
      return isFunction(node) || childrenAreIdle();
  }
}

export function isIdleFunction(node: Node, inspection: Inspection): boolean {
  return isFunction(node) && isIdle(node.body, inspection) && inspection.counters.size === 0;
}
