// Code as one short line that stays the same when it is reformatted: it is printed from the syntax tree.
import type { Node, TemplateLiteral } from '@babel/types';
import { resemblesPath } from '../support/path-like';
import { isRoute, mark, PLAIN } from '../support/call-text';
import { embeddedCodeOf, essenceOf } from './embedded-code';
import { childrenOf, isFunction, lastNameOf } from './parse';

const MAX_LENGTH = 100;
const TRANSPARENT = /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|TypeCastExpression)$/;

/** How code in a template is read. Entries that were stored before `essence` existed hold it `as-written`. */
export type Embedded = 'essence' | 'as-written';

/** A literal may be a password or a query, and reports travel further than the source. */
function literal(text: string): string {
  if (PLAIN.test(text)) return JSON.stringify(text).slice(1, -1);
  const isKept = isRoute(text) || resemblesPath(text) || Buffer.isEncoding(text);
  return isKept ? text : mark(text.replace(/\s+/g, ' ').trim());
}

function essence(code: string): string {
  const text = essenceOf(code);
  return text && mark(text);
}

function printTemplate(
  { quasis, expressions }: TemplateLiteral,
  printText: (text: string) => string,
  print: (node: Node) => string,
): string {
  const parts = quasis.map(({ value }, index) => {
    const [text, next] = [printText(value.cooked ?? value.raw), expressions[index]];
    return next ? `${text}\${${print(next)}}` : text;
  });
  return `'${parts.join('')}'`;
}

function printNode(node: Node, embedded: Embedded): string {
  const print = (inner: Node) => printNode(inner, embedded);
  const list = (nodes: (Node | null)[]) => nodes.map((inner) => (inner ? print(inner) : '')).join(', ');
  const code = embedded === 'essence' && embeddedCodeOf(node);
  if (code) return ('tag' in node ? `${print(node.tag)} ` : '') + printTemplate(code, essence, print);
  if (isFunction(node) || node.type === 'ClassExpression') return 'fn';
  if (TRANSPARENT.test(node.type) && 'expression' in node) return print(node.expression);
  switch (node.type) {
    case 'Identifier':
    case 'PrivateName':
    case 'NumericLiteral':
      return lastNameOf(node)!;
    case 'BooleanLiteral':
      return String(node.value);
    case 'NullLiteral':
      return 'null';
    case 'ThisExpression':
      return 'this';
    case 'StringLiteral':
      return `'${literal(node.value)}'`;
    case 'TemplateLiteral':
      return printTemplate(node, literal, print);
    case 'RegExpLiteral':
      return `/${mark(node.pattern)}/`;
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return print(node.object) + (node.computed ? `[${print(node.property)}]` : `.${print(node.property)}`);
    case 'MetaProperty':
      return `${node.meta.name}.${node.property.name}`;
    case 'CallExpression':
    case 'OptionalCallExpression': {
      const [callee, [first]] = [print(node.callee), node.arguments];
      const isImport = callee === 'require' && first?.type === 'StringLiteral';
      return `${callee}(${isImport ? `'${first.value.replace(/^node:/, '')}'` : list(node.arguments)})`;
    }
    case 'NewExpression':
      return `new ${print(node.callee)}(${list(node.arguments)})`;
    case 'ArrayExpression':
      return `[${list(node.elements)}]`;
    case 'ObjectExpression':
      return node.properties.length > 0 ? `{ ${list(node.properties)} }` : '{}';
    case 'ObjectProperty': {
      const [key, value] = [(!node.computed && lastNameOf(node.key)) || print(node.key), print(node.value)];
      return key === value ? key : `${key}: ${value}`;
    }
    case 'SpreadElement':
      return `...${print(node.argument)}`;
    case 'AwaitExpression':
      return `await ${print(node.argument)}`;
    case 'UnaryExpression':
      return node.operator + (node.operator.length > 1 ? ' ' : '') + print(node.argument);
    case 'ConditionalExpression':
      return `${print(node.test)} ? ${print(node.consequent)} : ${print(node.alternate)}`;
    default:
      return childrenOf(node)
        .filter(({ type }) => !type.startsWith('TS'))
        .map(print)
        .join('operator' in node ? ` ${node.operator} ` : ' ');
  }
}

/** Stored entries depend on every character of the result. It must go through `withoutSecrets` before it is shown. */
export function printCode(node: Node, embedded: Embedded = 'essence'): string {
  const text = printNode(node, embedded);
  return text.length > MAX_LENGTH ? text.slice(0, MAX_LENGTH - 6) + mark(text) : text;
}
