// The routes for which a file declares handlers, as far as their usual spellings tell.
import type { Node } from '@babel/types';
import { methodCallOf } from '../expressions';
import { isCall, isFunction, lastNameOf } from '../parse';
import { keyOf } from './origin';

/** For a handler that takes every request, or whose path is not written beside it. */
export const ANY_ROUTE = '';

const textOf = (node: Node | undefined) => (node?.type === 'StringLiteral' ? node.value : undefined);

/** The path of the route that this one node declares, which may be only the end of the whole path. */
export function routeDeclaredBy(node: Node): string | undefined {
  if (node.type === 'ObjectExpression') {
    if (!node.properties.some((property) => keyOf(property) === 'handler')) return undefined;
    const path = node.properties.find((property) => /^(url|path)$/.test(keyOf(property) ?? ''));
    return path?.type === 'ObjectProperty' ? textOf(path.value) : undefined;
  }
  if (node.type === 'ExportNamedDeclaration') {
    const { declaration } = node;
    const named = declaration?.type === 'VariableDeclaration' ? declaration.declarations[0] : declaration;
    const name = named && 'id' in named ? lastNameOf(named.id) : undefined;
    return /^(GET|POST|PUT|PATCH|DELETE)$/.test(name ?? '') ? ANY_ROUTE : undefined;
  }
  if (!isCall(node)) return undefined;
  const [first, ...others] = node.arguments;
  const name = lastNameOf(node.callee) ?? '';
  if (name === 'Controller') return textOf(first) ?? ANY_ROUTE;
  if (/^(create(Secure)?Server|asRequest)$/.test(name))
    return node.arguments.length > 0 ? ANY_ROUTE : undefined;
  const path = textOf(first);
  const last = others.at(-1);
  if (path === undefined || !last || !methodCallOf(node) || !/^(get|post|put|patch|delete|all)$/.test(name))
    return undefined;
  // A client's `post('/orders', { ... })` ends in data.
  return isFunction(last) || (path.startsWith('/') && !/Literal$|^ObjectExpression$/.test(last.type))
    ? path
    : undefined;
}
