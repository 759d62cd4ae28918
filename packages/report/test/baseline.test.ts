import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { baselineKey, readBaseline } from '@loopguard/core';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { baselinesOf, planAdding, updateBaseline } from '../src';
import { createReport } from '../src/model/create-report';
import { finding, run, seeded, tempFile, testFile, testRecord } from './builders';

const entry = (name: string) => ({ file: `src/${name}.ts`, function: 'load', api: 'fs.readFileSync' });
const line = (name: string) => `{ "file": "src/${name}.ts", "function": "load", "api": "fs.readFileSync" }`;
const plain = (names: string) =>
  `{\n  "version": 1,\n  "entries": [\n${[...names].map((name) => `    ${line(name)}`).join(',\n')}\n  ]\n}\n`;

const add = (file: string, found) => updateBaseline(file, (entries) => planAdding(entries, found));
const replace = (file: string, name: string, others) =>
  updateBaseline(file, (entries) => ({
    add: [],
    replace: new Map(entries.filter((each) => each.file === entry(name).file).map((each) => [each, others])),
  }));

test('the text depends on the set of entries alone, and has one on each line', async () => {
  const anyEntries = fc.array(
    fc.record(
      {
        file: fc.constantFrom('a.ts', 'B.ts', 'é/"x".ts'),
        function: fc.constantFrom('f', 'line\nbreak', '// $& /*'),
        api: fc.constantFrom('fs.statSync', 'stall'),
        package: fc.constant('ejs'),
        call: fc.constantFrom('a()', 'b()'),
      },
      { requiredKeys: ['api', 'call'] },
    ),
    { minLength: 1 },
  );
  const keys = (entries) => new Set(entries.map(baselineKey));
  await fc.assert(
    fc.asyncProperty(anyEntries, anyEntries, async (first, second) => {
      const [one, other] = [tempFile('baseline.json'), tempFile('baseline.json')];
      const distinct = (entries) => [...new Map(entries.map((each) => [baselineKey(each), each])).values()];
      for (const found of [first, second]) await add(one, distinct(found));
      await add(other, distinct([...second, ...first]));
      const text = fs.readFileSync(one, 'utf8');
      expect(fs.readFileSync(other, 'utf8')).toBe(text);
      expect(keys(JSON.parse(text).entries)).toEqual(keys([...first, ...second]));
      expect(text.match(/^.*"api".*$/gm)).toHaveLength(keys([...first, ...second]).size);
    }),
    { ...seeded, numRuns: 50 },
  );
});

test('nothing is added that an entry covers: one for the whole function, or for the stall that a call once was', () => {
  const stall = { ...entry('b'), api: 'stall', package: 'bcryptjs' };
  const hash = { ...entry('b'), api: 'bcryptjs.hashSync', call: 'hashSync(a)', alias: 'stall' };
  const [known, other] = ['read(a)', 'read(b)'].map((call) => ({ ...entry('c'), call }));
  const found = [{ ...entry('a'), call: 'read()' }, hash, known, other];
  expect(planAdding([entry('a'), stall, known], found).add).toEqual([other]);
});

test('git merges two branches that changed different entries', async () => {
  const [ours, base, theirs] = [0, 1, 2].map(() => tempFile('baseline.json', plain('acdfg')));
  await add(ours, [entry('b')]);
  await replace(theirs, 'g', [entry('h')]);
  execFileSync('git', ['merge-file', ours, base, theirs]);
  expect(fs.readFileSync(ours, 'utf8')).toBe(plain('abcdfh'));
});

const ANNOTATED = `// Owned by the platform team, büro 2
{
\t"$schema": "x", "version": 1, /* [ */
\t"entries": [ // worst first
\t\t// Legacy, until the move

\t\t${line('b')}, // goes with b
\t\t{
\t\t\t"file": "src/d.ts", // inside d
\t\t\t"function": "load", "api": "fs.readFileSync", "ticket": 12345678901234567890
\t\t} /* after, d */ ,
\t\t// ${line('z')},
\t],
\t"owner": { "entries": [] }
}`;

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['CRLF and a byte-order mark', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
])('adding changes no other byte of a file in %s', async (_, encode) => {
  const annotated = ANNOTATED.replace('*/ ,', '*/').replace('} /* after', '}, /* after');
  const file = tempFile('baseline.json', encode(annotated));
  await add(file, [entry('c'), entry('e')]);
  const expected = annotated
    .replace('with b\n', `$&\t\t${line('c')},\n`)
    .replace('after, d */\n', `$&\t\t${line('e')},\n`);
  expect(fs.readFileSync(file).toString('latin1')).toBe(encode(expected).toString('latin1'));

  await add(file, [entry('项目')]);
  expect(readBaseline(file).at(-1)).toEqual(entry('项目'));
});

test('a removed entry takes only its own line along, and a replaced one hands on its comments', async () => {
  const file = tempFile('baseline.json', ANNOTATED);
  await replace(file, 'b', []);
  await replace(file, 'd', [entry('e'), entry('f')]);
  expect(fs.readFileSync(file, 'utf8').split('\n').slice(3, -2)).toEqual([
    '\t"entries": [ // worst first',
    '\t\t// Legacy, until the move',
    '\t\t// inside d',
    `\t\t${line('e')}, /* after, d */`,
    `\t\t${line('f')},`,
    `\t\t// ${line('z')},`,
    '\t],',
  ]);
});

test('any layout stays a baseline with its comments, whatever is added or removed', async () => {
  const gap = fc.constantFrom('', ' ', '\n', '\r\n  ', '/* kept, ] */', '\n// kept, "\n', ' /* kept\n */ ');
  await fc.assert(
    fc.asyncProperty(
      fc.array(gap, { minLength: 6, maxLength: 6 }),
      fc.subarray([...'abcde']),
      async (gaps, names) => {
        const text = `{"entries":${gaps[0]}[${gaps[1]}${line('b')}${gaps[2]},${gaps[3]}${line('d')}${gaps[4]}]${gaps[5]},"version":1}`;
        const file = tempFile('baseline.json', text);
        await add(file, names.map(entry));
        expect(readBaseline(file)).toEqual([...new Set([...names, 'b', 'd'])].sort().map(entry));
        expect(fs.readFileSync(file, 'utf8').split('kept')).toHaveLength(text.split('kept').length);
        for (const name of 'bd') await replace(file, name, []);
        expect(readBaseline(file)).toEqual(names.filter((name) => !'bd'.includes(name)).map(entry));
      },
    ),
    { ...seeded, numRuns: 80 },
  );
});

test('an update keeps permissions and a link, and leaves no draft or lock', async () => {
  const file = tempFile('baseline.json', plain('a'));
  const link = `${file}.link`;
  fs.chmodSync(file, 0o640);
  fs.symlinkSync(file, link);
  await add(link, [entry('a'), entry('b')]);
  expect(fs.readFileSync(file, 'utf8')).toBe(plain('ab'));
  expect(fs.statSync(file).mode & 0o777).toBe(0o640);
  expect(fs.readdirSync(path.dirname(file))).toEqual(['baseline.json', 'baseline.json.link']);
});

test('a writer waits for another, and then builds on what that one wrote', async () => {
  const file = tempFile('baseline.json', plain('a'));
  fs.writeFileSync(`${file}.lock`, '');
  const tries = vi.spyOn(fs, 'lstatSync');
  const waiting = add(file, [entry('b'), entry('c')]);
  await vi.waitFor(() => expect(tries.mock.calls.length).toBeGreaterThan(1), { timeout: 15_000 });
  tries.mockRestore();
  expect(fs.readFileSync(file, 'utf8')).toBe(plain('a'));
  fs.writeFileSync(file, plain('acd'));
  fs.rmSync(`${file}.lock`);
  expect(await waiting).toMatchObject({ add: [entry('b')], total: 4 });
  expect(fs.readFileSync(file, 'utf8')).toBe(plain('abcd'));
});

test('the lock of a writer that was killed is cleared', async () => {
  const file = tempFile('baseline.json');
  fs.writeFileSync(`${file}.lock`, '');
  fs.utimesSync(`${file}.lock`, 0, 0);
  await add(file, [entry('a')]);
  expect(fs.readdirSync(path.dirname(file))).toEqual(['baseline.json']);
});

test.each([
  ['<<<<<<< HEAD\n{}\n=======\n{}\n>>>>>>> other\n', /conflict markers/],
  [
    '{ "version": 1, "entries": [{ "api": "stall", "underMs": "90" }] }',
    /entries\[0\]\.underMs should be a number/,
  ],
  ['{ "version": 2, "entries": [] }', /Upgrade loopguard/],
  ['{ "name": "app" }', /not a baseline/],
  ['{ "version": 1, "entries": [{ "api": "stall", "call": 1 }] }', /entries\[0\]\.call should be a string/],
  [plain('ab').slice(0, -30), /baseline\.json:5:\d+ is not valid JSON: it is cut off/],
])('a file that is not understood stays untouched: %j', async (text, message) => {
  const file = tempFile('baseline.json', text);
  await expect(add(file, [entry('a')])).rejects.toThrow(message);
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
  expect(baselinesOf(createReport([run(files)]))).toMatchObject([
    { file: path.resolve('/app/a/known.json'), found: [entry('a')] },
    { file: path.resolve('/app/b/known.json'), found: [] },
  ]);
});
