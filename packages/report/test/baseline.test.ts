import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { baselineKey, readBaseline } from '@loopguard/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addToBaseline, baselinesOf, pruneBaseline, writeBaseline } from '../src';
import { formatBaseline } from '../src/baseline/write-baseline';
import { createReport } from '../src/model/create-report';
import { finding, run, seeded, tempFile, testFile, testRecord } from './builders';

const entry = (name: string) => ({ file: `src/${name}.ts`, function: 'load', api: 'fs.readFileSync' });
const anyEntries = fc.array(
  fc.record(
    {
      file: fc.constantFrom('a.ts', 'B.ts', 'é/"x".ts'),
      function: fc.constantFrom('f', 'line\nbreak'),
      api: fc.constantFrom('fs.statSync', 'stall'),
      package: fc.constant('ejs'),
    },
    { requiredKeys: ['api'] },
  ),
);
const keys = (entries) => new Set(entries.map(baselineKey));

test('adding gives the union, and pruning the intersection', () => {
  fc.assert(
    fc.property(anyEntries, anyEntries, (old, found) => {
      const { entries: grown, added } = addToBaseline(old, found);
      expect(keys(grown)).toEqual(keys([...old, ...found]));
      expect(added).toHaveLength(grown.length - keys(old).size);
      const { entries: kept, removed } = pruneBaseline(old, found);
      expect(keys(kept)).toEqual(keys(old.filter((item) => keys(found).has(baselineKey(item)))));
      expect(removed).toHaveLength(keys(old).size - kept.length);
    }),
    seeded,
  );
});

test('the text depends on the set of entries alone, and has one on each line', () => {
  fc.assert(
    fc.property(anyEntries, (entries) => {
      const text = formatBaseline(entries);
      expect(formatBaseline([...entries.toReversed(), ...entries])).toBe(text);
      expect(keys(JSON.parse(text).entries)).toEqual(keys(entries));
      expect(text.split('\n').filter((line) => line.includes('"api"'))).toHaveLength(keys(entries).size);
    }),
    seeded,
  );
});

test('git merges two branches that changed different entries', () => {
  const [ours, base, theirs] = ['abcdfg', 'acdfg', 'acdfh'].map((names) =>
    tempFile('baseline.json', formatBaseline([...names].map(entry))),
  );
  execFileSync('git', ['merge-file', ours, base, theirs]);
  expect(fs.readFileSync(ours, 'utf8')).toBe(formatBaseline([...'abcdfh'].map(entry)));
});

test('a file that has the entries already is not rewritten', () => {
  const text = `// ours\n${JSON.stringify({ version: 1, entries: [entry('b'), entry('a')] })}`;
  const file = tempFile('baseline.json', text);
  expect(writeBaseline(file, [entry('a'), entry('b')])).toBe(false);
  expect(fs.readFileSync(file, 'utf8')).toBe(text);
});

test('an update keeps notes, line endings, permissions and a link, and leaves no draft', () => {
  const noted = { ...entry('a'), reason: 'start-up only' };
  const file = tempFile('baseline.json', formatBaseline([noted]).replaceAll('\n', '\r\n'));
  const link = `${file}.link`;
  fs.chmodSync(file, 0o640);
  fs.symlinkSync(file, link);
  writeBaseline(link, addToBaseline(readBaseline(link), [entry('a'), entry('b')]).entries);
  expect(readBaseline(file)).toEqual([noted, entry('b')]);
  expect(fs.readFileSync(file, 'utf8')).not.toMatch(/[^\r]\n/);
  expect(fs.statSync(file).mode & 0o777).toBe(0o640);
  expect(fs.readdirSync(path.dirname(file))).toEqual(['baseline.json', 'baseline.json.link']);
});

test.each([
  ['<<<<<<< HEAD\n{}\n=======\n{}\n>>>>>>> other\n', /conflict markers/],
  ['{ "version": 2, "entries": [] }', /Upgrade loopguard/],
  ['{ "name": "app" }', /not a baseline/],
])('a file that is not understood stays untouched: %j', (text, message) => {
  const file = tempFile('baseline.json', text);
  expect(() => writeBaseline(file, [entry('a')])).toThrow(message);
  expect(fs.readFileSync(file, 'utf8')).toBe(text);
});

test('each project of a monorepo gets entries relative to its own root', () => {
  const project = (root: string, findings, baseline: string | false = `${root}/known.json`) =>
    testFile([testRecord(findings)], { root, baseline });
  const files = [
    project('a', [finding(), finding({ line: 9, baselined: true })]),
    project('b', []),
    project('c', [finding()], false),
  ];
  expect(baselinesOf(createReport([run(files)]))).toEqual([
    { file: path.resolve('/app/a/known.json'), found: [entry('a')] },
    { file: path.resolve('/app/b/known.json'), found: [] },
  ]);
});
