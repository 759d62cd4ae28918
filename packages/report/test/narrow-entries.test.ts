// Entries with `underMs`, `from` or a statement: how they are added, pruned, narrowed and compared.
import { describe, expect, test } from 'vitest';
import { folderWith } from '../../core/test/folder';
import { baselinesOf, compareReports, judgeOf, planAdding, planNarrowing, planPruning } from '../src';
import { staleEntries } from '../src/baseline/stale-entries';
import { createReport } from '../src/model/create-report';
import { finding, noPlace, run, testFile, testRecord } from './builders';

const STALL = { file: 'src/a.ts', function: 'load', api: 'stall', call: '(body)' };
const HASH = { file: 'src/a.ts', function: 'load', api: 'crypto.scryptSync', call: 'scryptSync(a)' };
const QUERY = { api: 'libsql.all', package: 'libsql' };

const stall = (ms: number, more = {}) =>
  finding({ ...STALL, kind: 'stall', durationMs: ms, measuredMs: ms, limitMs: 100, ...more });
const hash = (from: string, more = {}) => finding({ ...HASH, weight: 50, measuredMs: 9, from, ...more });
const query = (statement: string, ms: number, more = {}) =>
  finding({ ...noPlace, ...QUERY, statement, call: statement, measuredMs: ms, ...more });

/** A run of a project's whole suite, unless it is `incomplete`. A stall under its limit is an advisory. */
function ranWith(all, { incomplete = [], entries = [] } = {}) {
  const root = folderWith({
    'package.json': '{ "scripts": { "test": "jest" } }',
    'loopguard.config.json': '{ "stallMs": 100 }',
    'loopguard-baseline.json': JSON.stringify({ version: 1, entries }),
    'src/a.ts': 'function load() { scryptSync(a); }\nfunction inner() {}',
    'a.test.ts': '',
  });
  const advisories = all.filter(({ measuredMs, limitMs }) => measuredMs < limitMs);
  const findings = all.filter((each) => !advisories.includes(each));
  const tests = [testRecord(findings, { advisories })];
  const report = createReport([run([testFile(tests)], { runner: 'jest', root, incomplete })]);
  const [use] = baselinesOf(report);
  return { report, found: use.found, judge: judgeOf(use, report, { dir: root, gaps: [] }) };
}

const after = (entries, { add, replace }) => [
  ...entries.flatMap((entry) => replace.get(entry) ?? [entry]),
  ...add,
];
const added = (entries, findings) => after(entries, planAdding(entries, ranWith(findings).found));
const pruned = (entries, ...ran: Parameters<typeof ranWith>) =>
  after(entries, planPruning(entries, ranWith(...ran).judge));
const narrowed = (entries, ...ran: Parameters<typeof ranWith>) =>
  after(entries, planNarrowing(entries, ranWith(...ran).judge));

describe('adding', () => {
  test('a stall gets three times its longest hold, on either side of the limit and through any package', () => {
    expect(added([], [stall(41), stall(36, { package: 'zod' })])).toEqual([{ ...STALL, underMs: 130 }]);
    expect(added([], [stall(41), stall(250)])).toEqual([{ ...STALL, underMs: 750 }]);
  });

  test('an entry changes only when it no longer covers its hold, and keeps its notes', () => {
    const known = [{ ...STALL, underMs: 750, reason: 'old' }];
    for (const ms of [40, 749]) expect(added(known, [stall(ms)])).toEqual(known);
    expect(added(known, [stall(800)])).toEqual([{ ...known[0], underMs: 2400 }]);
  });

  test("a query helper's entry keeps a limit when a run sees only one of its queries", () => {
    const helper = { file: 'src/a.ts', function: 'load', api: 'libsql.all', call: 'db.all(sql)' };
    const slow = finding({ ...helper, statement: 'select ?', measuredMs: 30 });
    expect(added([{ ...helper, underMs: 20 }], [slow])).toEqual([{ ...helper, underMs: 90 }]);
  });

  test('a heavy call gets an entry for each caller, unless one without a caller covers all', () => {
    const findings = [hash('POST /login'), hash('handler', { fromFile: 'src/b.ts' })];
    const entries = added([], findings);
    expect(entries).toEqual([
      { ...HASH, from: 'POST /login' },
      { ...HASH, from: 'handler', fromFile: 'src/b.ts' },
    ]);
    expect(added(entries, [hash('handler', { fromFile: 'src/c.ts' })])).toHaveLength(3);
    expect(added([HASH], findings)).toEqual([HASH]);
  });

  test('a query goes by its statement, whether or not the line that awaits it is known', () => {
    const awaited = query('select ?', 0.1, { file: 'src/a.ts', function: 'load', awaited: true });
    expect(added([], [query('select ?', 0.2), awaited])).toEqual([
      { ...QUERY, call: 'select ?', underMs: 20 },
    ]);
    expect(added([QUERY], [awaited, query('delete from t', 900)])).toEqual([QUERY]);
  });

  test('a call that runs several statements gets a time, so that it lets no slow one pass', () => {
    const site = { file: 'src/a.ts', function: 'load', call: 'run(sql)' };
    const [begin, select] = ['begin', 'select ?'].map((statement) => query(statement, 9, site));
    expect(added([], [begin, begin])).toEqual([{ ...QUERY, ...site }]);
    expect(added([], [begin, select])).toEqual([{ ...QUERY, ...site, underMs: 30 }]);
  });

  test("a stored stall's entry covers any time, by the function that was hottest", () => {
    const stored = { ...STALL, function: 'inner', package: 'zod' };
    expect(added([stored], [stall(9000, { formerly: stored })])).toEqual([stored]);
  });

  test("a stall's entry with underMs covers no call that was once known as a stall", () => {
    const named = finding({ ...HASH, api: 'bcryptjs.hashSync', alias: 'stall' });
    expect(added([{ ...STALL, call: undefined, underMs: 500 }], [named])).toHaveLength(2);
  });
});

describe('pruning', () => {
  const known = [{ ...STALL, underMs: 2700 }];

  test('a hold has to shrink to a third before its entry follows, and only after a complete run', () => {
    for (const ms of [300, 5000]) expect(pruned(known, [stall(ms)])).toEqual(known);
    expect(pruned(known, [stall(200)])).toEqual([{ ...STALL, underMs: 600 }]);
    expect(pruned(known, [stall(20)])).toEqual([]);
    expect(pruned(known, [stall(20)], { incomplete: ['shard'] })).toEqual(known);
  });

  test('a caller or a statement that no test reaches goes', () => {
    const entries = added([], [hash('GET /a'), hash('GET /b'), query('select ?', 1), query('begin', 1)]);
    expect(pruned(entries, [hash('GET /b'), query('begin', 1)])).toMatchObject([
      { call: 'begin' },
      { from: 'GET /b' },
    ]);
  });

  test('an ordinary run calls no entry stale whose hold it may not have looked at', () => {
    const entries = [{ ...STALL, function: 'inner', underMs: 120 }, ...known];
    expect(staleEntries(ranWith([], { entries }).report)).toEqual(known);
  });
});

describe('narrowing', () => {
  const stored = [{ ...STALL, function: 'inner', reason: 'old' }, HASH, QUERY];
  const formerly = { ...STALL, function: 'inner' };
  const findings = [
    stall(200, { formerly }),
    stall(50, { ...formerly, formerly }),
    hash('GET /a'),
    hash('register'),
    query('select ?', 30),
  ];

  test('adds the fields that stored entries lack, once', () => {
    const entries = narrowed(stored, findings);
    expect(entries).toEqual([
      { ...STALL, function: 'inner', underMs: 150, reason: 'old' },
      { ...STALL, underMs: 600, reason: 'old' },
      { ...HASH, from: 'GET /a' },
      { ...HASH, from: 'register' },
      { ...QUERY, call: 'select ?', underMs: 90 },
    ]);
    expect(planNarrowing(entries, ranWith(findings).judge)).toMatchObject({
      replace: { size: 0 },
      left: { size: 0 },
    });
  });

  test('leaves them after a partial run, which may have missed a caller or a longer hold', () => {
    const { judge } = ranWith(findings, { incomplete: ['shard'] });
    expect([...planNarrowing(stored, judge).left.keys()]).toEqual(stored);
  });
});

describe('comparing reports', () => {
  function changes(now, before) {
    const comparison = compareReports(ranWith(now).report, ranWith(before).report);
    return `${comparison.new.length} new, ${comparison.fixed.length} fixed`;
  }
  const inner = { file: 'src/a.ts', line: 9, column: 1, function: 'inner' };

  test.each([
    ['another caller', [hash('GET /a'), hash('GET /b')], [hash('GET /a')], '1 new, 0 fixed'],
    ['callers that a stored report does not name', [hash('GET /a')], [finding(HASH)], '0 new, 0 fixed'],
    ['another statement', [query('begin', 1)], [query('select ?', 1)], '1 new, 1 fixed'],
    ['a stall that grew', [stall(900)], [stall(200)], '1 new, 0 fixed'],
    ['a hold that crossed the limit', [stall(130)], [stall(70)], '0 new, 0 fixed'],
    ['a hold that fell under it', [stall(70)], [stall(130)], '0 new, 0 fixed'],
    [
      'time that went to the caller',
      [stall(200, { hotLines: [{ ...inner, durationMs: 110 }] })],
      [stall(200, inner)],
      '0 new, 0 fixed',
    ],
    ['a stall beside a known one', [stall(200), stall(200, inner)], [stall(200)], '1 new, 0 fixed'],
  ])('%s', (_, now, before, expected) => expect(changes(now, before)).toBe(expected));
});

test('an entry that run has seen keeps its callers and its time, since the tests do not show all that it covers', () => {
  const entries = [
    { ...HASH, seenBy: 'run' },
    { ...STALL, underMs: 3000, seenBy: 'run' },
  ];
  const ran = [hash('POST /login'), stall(120)];
  expect(narrowed(entries, ran)).toEqual(entries);
  expect(pruned(entries, ran)).toEqual(entries);
});
