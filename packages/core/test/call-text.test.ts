import path from 'node:path';
import { expect, test } from 'vitest';
import { placeAt } from '../src/source/outline';
import { folderWith } from './folder';

/** The `call` of the last `read` in the source. */
function callIn(source) {
  const lines = source.slice(0, source.lastIndexOf('read')).split('\n');
  const file = path.join(folderWith({ 'a.ts': source }), 'a.ts');
  return placeAt(file, lines.length, lines.at(-1).length + 1).call;
}

test.each([
  ["function f() { fs.read('./a.json', 'utf8') }", "fs.read('./a.json', 'utf8')"],
  ["app.get('/a', () => fs.read(file))", "app.get('/a') > fs.read(file)"],
  ['app.register(() => { app.get(ROUTES.a, safely(() => read(file))) })', 'app.get(ROUTES.a) > read(file)'],
  ["app.get(['/a', '/b'], () => read(file))", "app.get(['/a', '/b']) > read(file)"],
  ['app.use(() => read(file), next)', 'app.use() > read(file)'],
  [
    "app.route({ url: '/a', method: 'GET', handler() { read(file) } })",
    "{ method: 'GET', url: '/a' } > read(file)",
  ],
  [
    "routes = [{ path: '/a', options: { handler: () => all.map(() => read(file)) } }]",
    "{ path: '/a' } > read(file)",
  ],
  ["app.get('/a', safely(async () => { all.map(() => read(file)) }))", "app.get('/a') > read(file)"],
  ["require('node:fs').read(digest('sha256'), 'r')", "require('fs').read(digest('sha256'), 'r')"],
  ['function f() { read(a); read(a); }', 'read(a) #2'],
  ["test('some words', () => read(a))", 'read(a)'],
])('the call in %s is %s', (source, expected) => expect(callIn(source)).toBe(expected));

test('moving, reformatting and typing a call leave it the same', () => {
  const before = callIn("function f() { fs.read('./a.json', { encoding: 'utf8' }) }");
  const after = `function f() {
    other();
    const text = fs
      .read("./a.json" as string, /* why */ {
        "encoding": \`utf8\`,
      })!;
  }`;
  expect(callIn(after)).toBe(before);
});

test('text that may be a secret tells calls apart without being kept', () => {
  const [one, other] = ['hunter2', 'hunter3'].map((word) => callIn(`read('psql -W ${word}')`));
  expect(one).not.toBe(other);
  expect(one).not.toContain('hunter');
});
