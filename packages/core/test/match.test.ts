import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileRule, decide, matchesOf } from '../src/rules/match';
import { describeScript } from '../src/stack/frame';

const root = 'C:\\app';
const API = 'fs.statSync';

function frame(file, name) {
  const place = {
    script: describeScript(`${root}\\${file.replaceAll('/', '\\')}`, root),
    line: 1,
    column: 1,
  };
  return { ...place, name, original: place, source: { names: [name] } };
}
const compile = (rules) => rules.map((rule) => compileRule(rule, root));
const isAllowed = (frames, allow, deny = []) =>
  decide(matchesOf({ allow: compile(allow), deny: compile(deny) }, { rule: { api: API }, frames }), { ms: 1 })
    .allowed;

const file = fc.constantFrom('src/a.ts', 'src/b.ts', 'lib/c.ts');
const name = fc.constantFrom('load', 'save', 'run');
const stack = fc.array(fc.record({ file, function: name }), { maxLength: 6 });
const rules = fc.array(
  fc
    .record({ file, function: name, api: fc.constantFrom(API, 'fs.rmSync') }, { requiredKeys: [] })
    .filter((rule) => Object.keys(rule).length > 0),
  { maxLength: 3 },
);

test('going outward from the call, the first frame with a matching rule decides, and deny goes first', () => {
  fc.assert(
    fc.property(stack, rules, rules, (places, allow, deny) => {
      const holds = (place) => (rule) =>
        (rule.api ?? API) === API &&
        (place
          ? (rule.file ?? rule.function) &&
            ['file', 'function'].every((key) => (rule[key] ?? place[key]) === place[key])
          : !rule.file && !rule.function);
      const deciding = [...places, null].find((place) => [...allow, ...deny].some(holds(place)));
      const expected = deciding !== undefined && !deny.some(holds(deciding));
      const frames = places.map((place) => frame(place.file, place.function));
      expect(isAllowed(frames, allow, deny)).toBe(expected);
      expect(isAllowed(frames, allow.toReversed(), deny.toReversed())).toBe(expected);
    }),
    { seed: 20261221, numRuns: 1000 },
  );
});

const view = frame('node_modules/express/lib/view.js', 'tryStat');
const router = frame('node_modules/express/lib/router.js', 'handle');
const handler = frame('src/home.ts', 'home');

test('a package rule covers what the package calls, and not the handlers that it runs', () => {
  expect(isAllowed([view, handler, router], [{ package: 'express' }])).toBe(true);
  expect(isAllowed([handler, router], [{ package: 'express' }])).toBe(false);
});

test("a file glob reaches a package's files only when it names node_modules", () => {
  expect(isAllowed([handler, router], ['**/*.js'])).toBe(false);
  expect(isAllowed([view, handler], ['node_modules/express/lib/view.js'])).toBe(true);
});

test('a deny rule can take one caller out of an allowed package', () => {
  const deny = [{ package: 'express', function: 'home' }];
  expect(isAllowed([view, handler], [{ package: 'express' }], deny)).toBe(false);
});
