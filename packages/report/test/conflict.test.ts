import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { readBaseline } from '@loopguard/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mendBaseline, planAdding, updateBaseline } from '../src';
import { seeded, tempFile } from './builders';

const entry = (name: string, more = {}) => ({ file: `src/${name}.ts`, api: 'stall', ...more });
const listOf = (lines: string[]) =>
  `{\n  "version": 1,\n  "entries": [\n    ${lines.join('\n    ')}\n  ]\n}\n`;
const oneALine = (entries: object[]) =>
  listOf(entries.map((each, index) => JSON.stringify(each) + (index < entries.length - 1 ? ',' : '')));
/** As Prettier leaves long entries. */
const spreadOut = (entries: object[]) => `${JSON.stringify({ version: 1, entries }, null, 2)}\n`;

/** The file that Git leaves. */
function merged(ours: string, base: string, theirs: string, ...flags: string[]): string {
  const files = [ours, base, theirs].map((text) => tempFile('baseline.json', text));
  spawnSync('git', ['merge-file', ...flags, ...files]);
  return files[0];
}

test('the lines of both sides are a baseline once the markers are deleted, and an edit puts the comma back', async () => {
  const file = merged(
    ...(['ab', 'a', 'ac'].map((names) => oneALine([...names].map((name) => entry(name)))) as [
      string,
      string,
      string,
    ]),
  );
  expect(() => readBaseline(file)).toThrow(/conflict markers\. Run npx loopguard baseline --prune/);
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/^[<=>]{7}.*\n/gm, ''));
  expect(readBaseline(file)).toEqual([entry('a'), entry('b'), entry('c')]);

  await updateBaseline(file, (entries) => planAdding(entries, [entry('d')]));
  expect(JSON.parse(fs.readFileSync(file, 'utf8')).entries).toHaveLength(4);
});

test('whatever two branches added, in either layout, the mended file has all of it once', async () => {
  const added = fc.subarray([...'acdefh']);
  const layout = fc.constantFrom(oneALine, spreadOut);
  await fc.assert(
    fc.asyncProperty(added, added, layout, fc.subarray(['--diff3']), async (ours, theirs, print, flags) => {
      const entriesOf = (names: string[]) =>
        [...new Set([...'bg', ...names])].sort().map((name) => entry(name, { call: name }));
      const file = merged(print(entriesOf(ours)), print(entriesOf([])), print(entriesOf(theirs)), ...flags);
      await mendBaseline(file);
      expect(JSON.parse(fs.readFileSync(file, 'utf8')).entries).toEqual(entriesOf([...ours, ...theirs]));
    }),
    { ...seeded, numRuns: 40 },
  );
});

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-16 with CRLF', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
])('the comments, the notes and the longer time of both sides stay, in %s', async (_, encode) => {
  const line = (name, more = {}) => JSON.stringify(entry(name, more));
  const sides = (ours: string[], theirs: string[]) =>
    listOf(['<<<<<<< ours', ...ours, '=======', ...theirs, '>>>>>>> theirs']).replace(/^ +(?=[<=>])/gm, '');
  const text = sides(
    [`${line('a', { underMs: 300 })}, // ours`, line('b', { reason: 'ours' })],
    [
      `${line('a', { underMs: 600 })}, // théirs`,
      '// above',
      `${line('b', { reason: 'theirs' })}`,
      '// last',
    ],
  );
  const file = tempFile('baseline.json', encode(text));
  expect(await mendBaseline(file)).toBe(true);
  const mended = listOf([
    '// théirs',
    `${line('a', { underMs: 600 })}, // ours`,
    `${line('b', { reason: 'ours' })},`,
    '// above',
    line('b', { reason: 'theirs' }),
    '// last',
  ]);
  expect(fs.readFileSync(file).toString('latin1')).toBe(encode(mended).toString('latin1'));
  expect(await mendBaseline(file)).toBe(false);
});

test.each([
  ['{}', '{ "version": 1, "entries": [] }', /one side is not a baseline/],
  [
    '{ "version": 1, "owner": "a", "entries": [] }',
    '{ "version": 1, "owner": "b", "entries": [] }',
    /outside its entries/,
  ],
])('a conflict that cannot be resolved without loss stays as it is (%#)', async (ours, theirs, message) => {
  const text = `<<<<<<< ours\n${ours}\n=======\n${theirs}\n>>>>>>> theirs\n`;
  const file = tempFile('baseline.json', text);
  await expect(mendBaseline(file)).rejects.toThrow(message);
  expect(fs.readFileSync(file, 'utf8')).toBe(text);
});
