import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { httpRouteName } from '../src/requests/http/exchange';
import { withParameterNames } from '../src/requests/http/paths';
import { operationOf } from '../src/requests/kinds/graphql-operation';
import { routeOfFile } from '../src/requests/kinds/route-files';
import { createRouteNames } from '../src/requests/route-names';

let names;
beforeEach(() => void (names = createRouteNames()));
const routeText = (method, url, pattern) => httpRouteName(method, url, pattern && { pattern }, names);

test.each([
  ['/', '/'],
  ['/orders/42/items/7', '/orders/:id/items/:id'],
  ['/api/v2/oauth2/user-settings', '/api/v2/oauth2/user-settings'],
  ['/users/550e8400-e29b-41d4-a716-446655440000', '/users/:id'],
  ['/users/507f1f77bcf86cd799439011/avatar.png', '/users/:id/avatar.png'],
  ['/users/ada@example.com', '/users/:id'],
  ['/reset/eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl', '/reset/:id'],
  ['/days/2026-12-23', '/days/:id'],
  ['/charges/ch_3MqLiJLkdIwHu7ix0', '/charges/:id'],
  ['/search?key=hunter2#top', '/search'],
  ['/cart;session=hunter2', '/cart'],
  ['http://me:hunter2@shop.example/cart?a=1', '/cart'],
])('with no pattern, %s reads %s', (url, path) =>
  expect(routeText('get', url, undefined)).toBe(`GET ${path}`),
);

test("a framework's pattern stands as it is", () => {
  expect(routeText('GET', '/2026/hello', '/2026/:slug')).toBe('GET /2026/:slug');
});

test('a route is short and holds nothing of a query', () => {
  fc.assert(
    fc.property(fc.string(), fc.string({ maxLength: 600, size: 'max' }), (method, path) => {
      const route = routeText(method, `/${path}?hunter2`, undefined);
      expect(route.length).toBeLessThanOrEqual(200);
      expect(route).not.toContain('hunter2');
    }),
    { seed: 20261223 },
  );
});

test('a crawl makes few routes, and crowds out no pattern', () => {
  const word = (n) => [...String(n)].map((digit) => 'ghijklmnop'[digit]).join('');
  const routes = new Set(Array.from({ length: 5000 }, (_, n) => routeText('GET', `/${word(n)}`, undefined)));
  expect(routes.size).toBe(201);
  expect(routes).toContain('(other routes)');
  expect(routeText('GET', '/orders/1', '/orders/:id')).toBe('GET /orders/:id');
});

test('a flood of names of one kind crowds out no other kind', () => {
  const admitted = new Set(
    Array.from({ length: 3000 }, (_, n) => names.admit('graphql', 'graphql', `query Q${n}`)),
  );
  expect(admitted.size).toBe(1001);
  expect(names.admit('graphql', 'graphql', 'query Q7')).toBe('graphql query Q7');
  expect(names.admit('trpc', 'trpc', 'orders.list')).toBe('trpc orders.list');
});

test.each([
  ['/invite/q%2Fsecret', { token: 'q/secret' }, '/invite/:token'],
  ['/shops/shops', { shop: 'shops' }, '/shops/:shop'],
  ['/files/a/b', { rest: ['a', 'b'] }, '/files/*'],
  ['/files/a/b', { 0: 'a/b' }, '/files/*'],
  ['/by/ada-lovelace/7', { first: 'ada', last: 'lovelace' }, '/by/:last/:id'],
])('%s shows no value of its parameters', (path, parameters, shown) =>
  expect(withParameterNames(path, parameters)).toBe(shown),
);

test.each([
  ['app/route.ts', '/'],
  ['src/app/(shop)/@modal/app/[...all]/route.js', '/app/[...all]'],
  ['apps/app/src/app/api/route.ts', '/api'],
  ['src/routes/(app)/a/[id]/+server.ts', '/a/[id]'],
  ['src/users/route.ts', undefined],
])('the route of %s is %s', (file, route) => expect(routeOfFile(file)).toBe(route));

test('fragments in a circle end the search for a first field', () => {
  const selectionSet = { selections: [{ kind: 'FragmentSpread', name: { value: 'F' } }] };
  const definitions = [
    { operation: 'query', selectionSet },
    { name: { value: 'F' }, selectionSet },
  ];
  expect(operationOf({ document: { definitions } })).toBe('query');
  expect(operationOf({ document: { definitions }, operationName: 'Absent' })).toBeUndefined();
});
