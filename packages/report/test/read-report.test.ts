import { expect, test } from 'vitest';
import { compareReports, readReport, renderJson } from '../src';
import { finding, noPlace, reportOf, tempFile, validatorOf } from './builders';

const place = { file: 'src/a.ts', function: 'load' };
const findings = [
  finding({ target: 'a.txt', from: 'save', fromFile: 'src/b.ts', measuredMs: 2, limitMs: 1 }),
  finding({ ...noPlace, package: 'ejs', statement: 'select ?', awaited: false, formerly: place }),
  finding({ api: 'stall', hotLines: [{ ...place, line: 1, column: 1, durationMs: 2 }] }),
];
const report = reportOf(findings, { shard: { index: 1, count: 2 }, incomplete: ['shard'] });
const json = renderJson(report);
const validate = validatorOf('report');

test.each([
  ['as written', json],
  ['with a byte-order mark', `\uFEFF${json}`],
  ['in UTF-16', Buffer.from(`\uFEFF${json}`, 'utf16le')],
  ['with a stale summary', JSON.stringify({ ...report, summary: {}, sites: [] })],
])('reads a report %s', (_, contents) => {
  expect(readReport(tempFile('run.json', contents))).toEqual(report);
});

test.each([
  [undefined, /cannot read .*run\.json: no such file/],
  ['', /run\.json is empty/],
  [json.slice(0, 200), /run\.json:1:\d+ is not valid JSON/],
  ['[]', /not a loopguard report/],
  ['{ "version": 1, "entries": [] }', /is a baseline, not a report/],
  [JSON.stringify({ ...report, version: 2 }), /has version 2.*Upgrade loopguard/],
  [JSON.stringify({ ...report, runs: [] }), /not a valid report: it has no runs/],
  [
    json.replace('"weight":10', '"weight":"10"'),
    /runs\[0\]\.files\[0\]\.tests\[0\]\.findings\[0\]\.weight should be a number/,
  ],
])('names what is wrong with a file (%#)', (contents, message) => {
  expect(() => readReport(tempFile('run.json', contents))).toThrow(message);
});

test('a comparison fits the published schema', () => {
  validate(
    JSON.parse(
      renderJson(report, { comparison: compareReports(report, reportOf([finding({ api: 'stall' })])) }),
    ),
  );
  expect(validate.errors).toBeNull();
});

function* pathsIn(value: unknown, trail: string[]): Generator<string[]> {
  yield trail;
  if (typeof value !== 'object' || value === null) return;
  for (const [key, child] of Object.entries(value)) yield* pathsIn(child, [...trail, key]);
}

test('the reader and the schema agree on every damaged field', () => {
  const file = (data: unknown) => tempFile('run.json', JSON.stringify(data));
  for (const trail of pathsIn(JSON.parse(json).runs, ['runs'])) {
    for (const damage of [undefined, null, 'text', -1, 0.5, [], {}]) {
      const data = JSON.parse(json);
      trail.slice(0, -1).reduce((parent, key) => parent[key], data)[trail.at(-1)] = damage;
      const read = expect(() => readReport(file(data)), `${trail.join('.')} = ${JSON.stringify(damage)}`);
      if (validate(JSON.parse(JSON.stringify(data)))) read.not.toThrow();
      else read.toThrow(/not a valid report/);
    }
  }
});
