// Code as one short line that stays the same when it is reformatted: it is printed from the syntax tree.
import type { Node } from '@babel/types';
import { hasToken, looksLikePath } from '../support/path-like';
import { childrenOf, isFunction, lastNameOf } from './parse';

const MAX_LENGTH = 100;
const TRANSPARENT = /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|TypeCastExpression)$/;

/** Stands for text that is left out. FNV-1a, cut so short that the text cannot be had back from it. */
function mark(text: string): string {
  let hash = 0x811c9dc5;
  for (const char of text) hash = Math.imul(hash ^ char.codePointAt(0)!, 0x01000193);
  return `~${(hash >>> 12).toString(16).padStart(5, '0')}`;
}

/** HTTP methods, the names of digests, flags of `open`, and separators. */
const PLAIN = /^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|(sha|md)\d{1,3}(-\d{3})?|[rwa]x?\+?|[\s,;:|]{0,2})$/;

/** A literal may be a password or a query, and reports travel further than the source. */
function literal(text: string): string {
  const isRoute = /^\/[\w/:.*{}?-]*$/.test(text) && !hasToken(text);
  if (PLAIN.test(text)) return JSON.stringify(text).slice(1, -1);
  const isSafe = isRoute || looksLikePath(text) || Buffer.isEncoding(text);
  return isSafe ? text : mark(text.replace(/\s+/g, ' ').trim());
}

const list = (nodes: (Node | null)[]) => nodes.map((node) => (node ? print(node) : '')).join(', ');

function print(node: Node): string {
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
    case 'TemplateLiteral': {
      const parts = node.quasis.map(({ value }) => literal(value.cooked ?? value.raw));
      return `'${parts.map((part, i) => (node.expressions[i] ? `${part}\${${print(node.expressions[i])}}` : part)).join('')}'`;
    }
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

export function printCode(node: Node): string {
  const text = print(node);
  return text.length > MAX_LENGTH ? text.slice(0, MAX_LENGTH - 6) + mark(text) : text;
}
