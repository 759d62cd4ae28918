import { expect, test } from 'vitest';
import { baselinesOf, compareReports, FORMATS } from '../src';
import { createReport } from '../src/model/create-report';
import { finding, reportOf, run, testFile, testRecord } from './builders';

const terms = finding({ call: "app.get('/terms') > fs.readFileSync(file)" });
const privacy = finding({ call: "app.get('/privacy') > fs.readFileSync(file)", line: 4 });

function changes(after, before) {
  const comparison = compareReports(reportOf(after), reportOf(before));
  return [comparison.new, comparison.fixed].map((sites) => sites.map(({ line }) => line));
}

test('a new call in a known function is new, even on the line of the old one, and a moved call is not', () => {
  expect(changes([{ ...terms, line: 30 }, privacy], [terms])).toEqual([[4], []]);
  expect(changes([terms], [terms, privacy])).toEqual([[], [4]]);
  expect(changes([terms, { ...privacy, line: 3 }], [terms])).toEqual([[3], []]);
});

test('a report that names no call stands for whole functions, on either side', () => {
  expect(changes([terms, privacy], [finding()])).toEqual([[], []]);
  expect(changes([finding()], [terms, privacy])).toEqual([[], []]);
});

test("a stall that now has its library's name is neither new nor fixed", () => {
  const stall = finding({ api: 'stall', kind: 'stall', package: 'bcryptjs' });
  const named = finding({ api: 'bcryptjs.hashSync', alias: 'stall', call: 'hashSync(a)' });
  expect(changes([named], [stall])).toEqual([[], []]);
  expect(changes([{ ...named, function: 'other' }], [stall])).toEqual([[3], [3]]);
});

test('a SARIF fingerprint follows its call, whatever its line, time and neighbours', () => {
  const fingerprints = (...findings) =>
    JSON.parse(FORMATS.sarif(reportOf(findings), {})).runs[0].results.map(
      (result) => result.partialFingerprints['loopguardSite/v1'],
    );
  const [known] = fingerprints(terms);
  expect(fingerprints({ ...terms, line: 30, durationMs: 9 }, privacy)[0]).toBe(known);
  const all = fingerprints(terms, privacy, finding({ line: 7 }), finding({ line: 8 }), {
    ...terms,
    file: 'b.ts',
  });
  expect(new Set(all).size).toBe(5);
});

test('an advisory is neither new nor fixed, and gets no baseline entry', () => {
  const advisories = [finding({ api: 'stall', kind: 'stall' })];
  const advised = createReport([run([testFile([{ ...testRecord([]), advisories }])])]);
  expect(advised.advisories).toHaveLength(1);
  expect(compareReports(advised, reportOf([]))).toMatchObject({ new: [], blockedMs: { after: 0 } });
  expect(compareReports(reportOf([]), advised).fixed).toEqual([]);
  expect(baselinesOf(advised)).toMatchObject([{ found: [] }]);
});
