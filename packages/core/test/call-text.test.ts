import path from 'node:path';
import fc from 'fast-check';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { withoutSecrets } from '../src/support/call-text';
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

test.each([
  "read('/bin/mysql -pHunter2')",
  "read('true -P Hunter2 backup.zip', { encoding: 'utf8' })",
  "read('./run.sh\\nHunter2')",
  "read('zip', ['-PHunter2.zip', 'a.zip'])",
  "read('Hunter2.word')",
  'read(`/bin/mysql -pHunter2 ${name({ a: "b.txt" })} -P Hunter2 a.sql`)',
  `read("/bin/sh -c 'mysql -p Hunter2'", './a')`,
  `read("/bin/login a'), Hunter2")`,
  `read("/bin/login 'a', Hunter2 'b'")`,
  `read('/bin/mysql -pHunter2 ${'--verbose '.repeat(12)}')`,
  "run('/bin/mysql -pHunter2', () => read(a))",
  'read($`/bin/mysql -pHunter2`)',
])('%s keeps no secret', (source) => {
  const call = callIn(source);
  expect(call).not.toContain('unter2');
  expect(call).not.toBe(callIn(source.replaceAll('Hunter2', 'Hunter3')));
  expect(withoutSecrets(call)).toBe(call);
});

test('a command hides nothing around it', () => {
  expect(callIn("read('/bin/mysql -pHunter2', `./${dir}/a.txt`, 'b.json', '\\n')")).toMatch(
    /^read\('~\w{5}', '\.\/\$\{dir\}\/a\.txt', 'b\.json', '\\n'\)$/,
  );
});

test('whatever a command holds, its words stay hidden', () => {
  const noise = fc.string({ unit: fc.constantFrom(..."' ,)]a.-/"), maxLength: 8 });
  const padding = fc.constantFrom('', ', a'.repeat(23), ', a'.repeat(40));
  fc.assert(
    fc.property(noise, noise, padding, (before, after, more) => {
      const call = callIn(
        `read(${JSON.stringify(`/bin/x ${before}Hunter2${after.replaceAll("'", '')}`)}, 'r'${more})`,
      );
      expect(call).not.toContain('Hunter2');
      expect(withoutSecrets(call)).toBe(call);
    }),
    { seed: 3, numRuns: 100 },
  );
});

test.each([
  'read(gql`query Q($a:Int,$b:Int){orders(a:$a,b:$b){id,name ...F}} ${fragment}`)',
  'read(/* GraphQL */ `{orders{id,name}}`)',
  "read(html`<ul class='a'><li>${one}<li><br><IMG src=x.png style='color:red'></ul>`)",
  "read(css`a>b{color:#FFF;margin:.50em ${gap} 1.0px;content:'x'}`)",
])('Prettier leaves the call %s the same', async (source) => {
  const formatted = await format(source, { parser: 'babel' });
  expect(formatted).toContain('\n  ');
  expect(callIn(formatted)).toBe(callIn(source));
});

test('SQL may be laid out anew, but another query is another call', () => {
  const call = callIn('read(sql`select a,b from t where id=${id} and (n>1)`)');
  expect(callIn('read(sql`\nSELECT\n  a,\n  b\nFROM t\nWHERE id = ${id}\n  AND (n > 1);\n`)')).toBe(call);
  expect(callIn('read(sql`select a,b from t where id=${id} and (n<1)`)')).not.toBe(call);
});
