// What tells a handler from its neighbours when their names do not, as `app.get('/a') > ` does.
import type { Node } from '@babel/types';
import { isCall, isFunction, lastNameOf, mentions, type Call } from './parse';
import { printCode } from './print-code';

/** A route holds no code that a formatter would change. */
const printRoute = (node: Node) => printCode(node, 'as-written');

const TEST_CALLS = /^(test|it|describe|suite)$/;
const ADDS_HANDLER = /^(get|post|put|patch|delete|head|options|all|use|on)$/;

/** The last two names of a callee, which stay the same when a chain before them changes. */
function calleeOf(node: Node): string {
  if (!('object' in node)) return isCall(node) ? calleeOf(node.callee) : (lastNameOf(node) ?? '');
  const { object } = node;
  const route = isCall(object) && lastNameOf(object.callee) === 'route' && object.arguments[0];
  const owner = route ? `route(${printRoute(route)})` : lastNameOf(object);
  return [owner, lastNameOf(node)].filter(Boolean).join('.');
}

/** Text names the handler in any call. A constant, a list or a pattern does so where a router takes it. */
function startsWithRoute({ callee, arguments: [first, second] }: Call): boolean {
  if (first?.type === 'StringLiteral' || first?.type === 'TemplateLiteral') return true;
  return !!first && !!second && ADDS_HANDLER.test(lastNameOf(callee) ?? '') && !mentions(first, isFunction);
}

/** For a callback. It is known by its route, even inside a wrapper such as `app.get('/a', safely(() => {}))`. */
function labelOfCallback(ancestors: Node[], outer: string): string {
  const calls = ancestors.filter(isCall);
  const routed = calls.findLast(startsWithRoute);
  const call = routed ?? calls.at(-1);
  // A test's title is prose, which gets reworded.
  if (!call || mentions(call.callee, (part) => TEST_CALLS.test(lastNameOf(part) ?? ''))) return outer;
  const text = `${calleeOf(call.callee)}(${routed ? printRoute(routed.arguments[0]!) : ''}) > `;
  // A plain `.then()` or `.map()` inside a handler is still that handler.
  return routed || text.startsWith('route(') ? text : outer || text;
}

/** For a function in `{ method: 'GET', url: '/a', handler() {} }`, as Fastify and hapi take routes. */
function labelInRoute(ancestors: Node[]): string | undefined {
  for (const node of ancestors.toReversed()) {
    if (node.type !== 'ObjectExpression') continue;
    const [method, path] = [/^method$/, /^(url|path)$/].map((key) =>
      node.properties.find((each) => each.type === 'ObjectProperty' && key.test(lastNameOf(each.key) ?? '')),
    );
    if (path) return `{ ${[method ?? [], path].flat().map(printRoute).join(', ')} } > `;
  }
  return undefined;
}

/** `outer` is the label of the function that this one is written in. */
export function labelOf(ancestors: Node[], isAnonymous: boolean, outer: string): string {
  const near = ancestors.slice(ancestors.findLastIndex(isFunction) + 1);
  return labelInRoute(near) ?? (isAnonymous ? labelOfCallback(near, outer) : '');
}
