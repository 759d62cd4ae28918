import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareReports, mergeReports, whyPartial } from '../src';
import { createReport } from '../src/model/create-report';
import { finding, reportOf, run, seeded, testFile, testRecord } from './builders';

const anyFinding = fc
  .record({
    file: fc.constantFrom('src/a.ts', 'src/b.ts'),
    line: fc.integer({ min: 1, max: 3 }),
    count: fc.integer({ min: 1, max: 9 }),
    durationMs: fc.integer({ min: 0, max: 9999 }).map((micros) => micros / 1000),
    weight: fc.constantFrom(1, 10, 50),
    baselined: fc.boolean(),
  })
  .map(finding);
const anyReport = fc.array(anyFinding, { maxLength: 6 }).map((findings) => reportOf(findings));

describe('sites', () => {
  test('fold across call paths and tests', () => {
    const tests = [
      testRecord([finding(), finding({ count: 2, stack: [] })]),
      testRecord([finding()], { name: 'too' }),
    ];
    const { sites } = createReport([run([testFile(tests)])]);
    expect(sites).toMatchObject([{ count: 4, durationMs: 6, tests: [{ name: 'works' }, { name: 'too' }] }]);
  });

  test("keep a known caller's calls out of a new caller's site", () => {
    const { sites, summary } = reportOf([
      finding({ from: 'logIn', baselined: true, count: 3, durationMs: 900 }),
      finding({ from: 'health', durationMs: 300 }),
    ]);
    expect(sites.filter(({ baselined }) => !baselined)).toMatchObject([{ count: 1, durationMs: 300 }]);
    expect(summary).toMatchObject({ sites: 1, baselinedCalls: 3 });
  });

  test('rank by severity, then by time', () => {
    const { sites } = reportOf([
      finding({ line: 1, weight: 1, durationMs: 90 }),
      finding({ line: 2, durationMs: 1 }),
      finding({ line: 3, durationMs: 5 }),
      finding({ line: 4, count: 5, durationMs: 0.1 }),
    ]);
    expect(sites.map((site) => `${site.line} ${site.severity}`)).toEqual([
      '4 high',
      '3 medium',
      '2 medium',
      '1 low',
    ]);
  });

  test('do not grow more severe with the number of tests', () => {
    const tests = Array.from({ length: 60 }, () => testRecord([finding({ weight: 1 })]));
    expect(createReport([run([testFile(tests)])]).sites[0].severity).toBe('low');
  });

  test('are new as far as the baseline does not know their calls', () => {
    const { summary } = reportOf([
      finding({ baselined: true }),
      finding(),
      finding({ line: 9, baselined: true }),
    ]);
    expect(summary).toMatchObject({ sites: 1, baselinedSites: 2 });
  });

  test('are relative to the config when it sits above the package', () => {
    const file = testFile([testRecord([finding({ file: 'packages/a/src/a.ts' })])], { root: '../..' });
    expect(createReport([run([file], { folder: 'packages/a' })])).toMatchObject({
      folder: '.',
      sites: [{ file: 'packages/a/src/a.ts', tests: [{ file: 'packages/a/a.test.ts' }] }],
    });
  });
});

describe('merging', () => {
  test('loses no call, whatever the order, grouping or repetition', () => {
    fc.assert(
      fc.property(anyReport, anyReport, anyReport, (a, b, c) => {
        const merged = mergeReports([a, b, c]);
        expect(mergeReports([mergeReports([c, a]), b, a])).toEqual(merged);
        const calls = ({ summary }) => summary.calls + summary.baselinedCalls;
        expect(calls(merged)).toBe(calls(a) + calls(b) + calls(c));
      }),
      seeded,
    );
  });

  test('joins machines, and keeps the packages of a monorepo apart', () => {
    const at = (root: string, folder: string) => reportOf([finding()], { root, folder });
    const merged = mergeReports([at('/one/p/a', 'p/a'), at('C:\\two\\p\\a', 'p/a'), at('/one/p/b', 'p/b')]);
    expect(merged.folder).toBe('p');
    expect(merged.sites).toMatchObject([
      { file: 'a/src/a.ts', count: 2, stack: [{ file: 'a/src/a.ts' }] },
      { file: 'b/src/a.ts', count: 1 },
    ]);
  });

  test('is complete only with every shard of one runner', () => {
    const shard = (index: number, fields = {}) =>
      reportOf([], { shard: { index, count: 2 }, incomplete: ['shard'], ...fields });
    const gaps = (...reports) => mergeReports(reports).summary.incomplete;
    expect(gaps(shard(1), shard(2))).toEqual([]);
    expect(gaps(shard(1), shard(1))).toEqual(['shard']);
    expect(gaps(shard(1), shard(2, { runner: 'jest' }))).toEqual(['shard']);
    expect(gaps(shard(1), shard(2, { incomplete: ['shard', 'bail'] }))).toEqual(['bail']);
  });
});

describe('comparing', () => {
  test('finds new and fixed sites, but not moved ones', () => {
    const before = reportOf([finding(), finding({ function: 'old', durationMs: 7 })]);
    const after = reportOf([finding({ line: 40 }), finding({ api: 'fs.statSync' })]);
    expect(compareReports(after, before)).toMatchObject({
      new: [{ api: 'fs.statSync' }],
      fixed: [{ function: 'old' }],
      blockedMs: { before: 9, after: 4 },
      caveats: [],
    });
  });

  test('does not take adding to the baseline for a fix', () => {
    const comparison = compareReports(reportOf([finding({ baselined: true })]), reportOf([finding()]));
    expect(comparison).toMatchObject({ fixed: [], blockedMs: { before: 2, after: 2 } });
  });

  test('doubts a fix that a partial run shows', () => {
    const { caveats } = compareReports(reportOf([], { incomplete: ['filter'] }), reportOf([finding()]));
    expect(caveats).toEqual(['This run may just have missed the fixed sites: only some test files ran.']);
  });

  test('matches one package against the whole monorepo', () => {
    const [a, b] = ['p/a', 'p/b'].map((folder) => reportOf([finding()], { folder }));
    expect(compareReports(a, mergeReports([a, b]))).toMatchObject({
      new: [],
      fixed: [{ file: 'b/src/a.ts' }],
    });
  });
});

test.each([
  [{}, {}, []],
  [{ failedTests: 2 }, {}, ['2 tests failed']],
  [{}, { errors: 1 }, ['1 error occurred outside tests']],
  [{}, { incomplete: ['interrupted'] }, ['it was interrupted']],
  [{ status: 'unguarded' }, {}, ['1 test file ran unguarded']],
  [{ status: 'off', guardedTests: 0 }, {}, ['the guard was off in 1 test file', 'no test was guarded']],
  [{ tests: [testRecord([], { omitted: 3 })] }, {}, ['3 calls could not be recorded']],
])('says why a run cannot prove that a site is gone (%#)', (file, fields, reasons) => {
  expect(whyPartial(createReport([run([testFile([], file)], fields)]))).toEqual(reasons);
});
