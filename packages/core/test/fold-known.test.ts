import { expect, test } from 'vitest';
import { foldKnownCalls } from '../src/guard/fold-known';

const siteOf = (finding = {}, more = {}) => ({
  path: {},
  siteKey: 'src/db.js:3',
  finding: { kind: 'call', ...finding },
  ...more,
});
const known = (fields = {}) => ({
  site: siteOf(),
  baselined: true,
  group: 'request',
  route: 'GET /a',
  count: 1,
  durationMs: 2,
  longestMs: 2,
  measuredMs: 2,
  targets: [],
  ...fields,
});
const resultOf = (...entries) => ({ entries, timeline: [0, 2, 0] });

test('a known call is counted in the first test that made it, with its totals and its longest time', () => {
  const first = known({ requests: 1, firstRequests: 1 });
  const later = known({
    count: 3,
    durationMs: 9,
    longestMs: 5,
    measuredMs: 4,
    requests: 2,
    firstRequests: 0,
  });
  expect(foldKnownCalls([resultOf(first), resultOf(later, known())])).toEqual([
    {
      entries: [
        known({ count: 5, durationMs: 13, longestMs: 5, measuredMs: 4, requests: 3, firstRequests: 1 }),
      ],
      timeline: [],
    },
    { entries: [], timeline: [] },
  ]);
  expect(first.count).toBe(1);
});

test.each([
  ['lines', { site: siteOf({}, { siteKey: 'src/db.js:4' }) }],
  ['routes', { route: 'GET /b' }],
  ['groups', { group: 'test' }],
  ['statements', { site: siteOf({ statement: 'SELECT ?' }) }],
  ['callers', { site: siteOf({}, { caller: { from: 'main' } }) }],
  ['limits', { limitMs: 20 }],
])('known calls with different %s stay apart', (_, fields) => {
  const [, second] = foldKnownCalls([resultOf(known()), resultOf(known(fields))]);
  expect(second.entries).toEqual([known(fields)]);
});

test.each([
  ['a new call', { baselined: false }],
  ['a stall', { site: siteOf({ kind: 'stall' }) }],
])('%s stays with its test', (_, fields) => {
  const results = foldKnownCalls([resultOf(known(fields)), resultOf(known(fields))]);
  expect(results.map(({ entries }) => entries)).toEqual([[known(fields)], [known(fields)]]);
});
