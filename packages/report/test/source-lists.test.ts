import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../../core/test/folder';
import { FORMATS, mergeReports, readReport, withApplicationSource } from '../src';
import { createReport } from '../src/model/create-report';
import { finding, run, testFile, testRecord, validatorOf } from './builders';

/** A scan of these files. Each of `reaches` is what the worker of one test file told. */
function scan(files, { reaches = [{}], fields = {}, runFields = {}, tests = [], prepare = () => {} } = {}) {
  const root = folderWith({ 'package.json': '{}', ...files });
  prepare(root);
  const ran = reaches.map((_, at) => testFile(tests, { file: `checks/${at}.js`, ...fields }));
  const told = reaches.map(({ calls = [], setupFiles = [], ...options }, at) => ({
    ...{ root, allow: [], deny: [], include: [], testFiles: [], ...options },
    testFile: path.join(root, ran[at].file),
    setupFiles: setupFiles.map((file) => path.join(root, file)),
    calls: calls.map((call) => ({ ...call, file: path.join(root, call.file) })),
  }));
  return withApplicationSource(createReport([run(ran, { root, ...runFields })]), told);
}

const apisIn = (files, options = {}) => scan(files, options).unreached.map(({ api }) => api);
const placesIn = (list) => list.map(({ file, line }) => `${file}:${line}`);
const SHELL = "const cp = require('child_process');\nexports.update = () => cp.execSync('a');";
const SEARCH = 'exports.link = (rows, users) => rows.map((row) => users.find((user) => user.id === row.id));';

describe('a call is followed by its bindings', () => {
  test.each([
    ["import { execSync as run } from 'node:child_process';", 'run(a)', 'child_process.execSync'],
    ["import * as z from 'zlib';", 'z.default.gzipSync(a)', 'zlib.gzipSync'],
    ["import fs = require('fs');", "fs['statSync']?.(a)", 'fs.statSync'],
    ["const { realpathSync: { native } } = require('fs');", 'native(a)', 'fs.realpathSync.native'],
    ["import fs from 'fs-extra'; const read = fs.readFileSync.bind(fs);", 'read(a)', 'fs.readFileSync'],
    ["import fs from 'fs'; const io = { read: fs.readFileSync };", 'io.read.call(io, a)', 'fs.readFileSync'],
    ['let cp;', "cp ??= require('child_process'); cp.spawnSync(a)", 'child_process.spawnSync'],
    ['', "const { scryptSync } = await import('crypto'); (scryptSync as Hash)(a)", 'crypto.scryptSync'],
    ['', 'Atomics.wait(a, 0, 0)', 'Atomics.wait'],
    ['', 'process.report.getReport()', 'process.report.getReport'],
    ["import bcrypt from 'bcryptjs';", 'bcrypt.hashSync(a)', 'bcryptjs.hashSync'],
    [
      "import Db from 'better-sqlite3'; const db = new Db(f);",
      'db.prepare(a).get().all()',
      'better-sqlite3.get',
    ],
    ["import { DatabaseSync } from 'node:sqlite';", 'new DatabaseSync(a)', 'sqlite.open'],
    ["import fs from 'fs';", 'class A { #io = fs; go() { this.#io.rmSync(a); } }', 'fs.rmSync'],
  ])('%s %s', (above, body, api) => {
    expect(apisIn({ 'a.ts': `${above}\nexport async function work(a) { ${body}; }` })).toEqual([api]);
  });

  test.each([
    ['a method that only has the name', 'function work(queue) { queue.writeFileSync(); }'],
    ['a parameter that hides the import', 'function work(fs) { fs.writeFileSync(a); }'],
    ['a hoisted variable that hides it', 'function work() { fs.writeFileSync(a); if (a) { var fs = a; } }'],
    ["another package's function", "const mem = require('memfs'); const work = () => mem.writeFileSync(a);"],
    [
      'a write to the terminal',
      'function work() { fs.writeSync(1, a); fs.writeSync(process.stderr.fd, a); }',
    ],
    ['a call at load', 'fs.statSync(a); (() => fs.statSync(a))(); a.forEach((b) => fs.statSync(b));'],
    ['an in-source test', "if (import.meta.vitest) test('a', () => fs.statSync(a));"],
    ['a circle of aliases', 'const a = b, b = a; const work = () => a.statSync();'],
  ])('%s is nothing', (_, code) => expect(apisIn({ 'a.js': `import fs from 'fs';\n${code}` })).toEqual([]));

  test('from file to file', () => {
    const { unreached } = scan({
      'src/lib/shell.cjs': "module.exports = { run: require('child_process').execSync, safe() {} };",
      'src/lib/index.ts':
        "export * from './shell.cjs'; export * from '.'; export { default as io } from 'fs';",
      'src/a.ts': "import { run, safe } from './lib/index.js';\nexport const a = () => safe(run('a'));",
      'src/b.ts':
        "import { io } from '@/lib';\nclass B { list() { return [1].map(() => io.readdirSync('.')); } }",
    });
    expect(unreached).toMatchObject([
      { file: 'src/a.ts', line: 2, function: 'a', api: 'child_process.execSync' },
      { file: 'src/b.ts', line: 2, function: 'B.list', api: 'fs.readdirSync' },
    ]);
  });
});

describe('only the application is read', () => {
  const others =
    'a.test.js test/a.js checks/0.js boot.js seeds/a.js dist/a.js node_modules/a/a.js tmp/a.js src/local.js';
  const files = {
    ...Object.fromEntries([...others.split(' '), 'src/a.js', 'src/build/a.js'].map((file) => [file, SHELL])),
    'lib/a.js': `${SHELL}\n//# sourceMappingURL=a.js.map`,
    '.gitignore': 'tmp',
    'src/.gitignore': 'local.js',
  };
  const reaches = [{ setupFiles: ['boot.js'], testFiles: ['seeds'] }];

  test.each([
    ['in a repository', (cwd) => execFileSync('git', ['init', '--quiet'], { cwd })],
    ['outside any', () => {}],
  ])('%s', (_, prepare) => {
    expect(placesIn(scan(files, { reaches, prepare }).unreached)).toEqual(['src/a.js:2', 'src/build/a.js:2']);
  });

  test('and of that, what include names', () => {
    const { unreached } = scan(
      { 'src/a.js': SHELL, 'scripts/a.js': SHELL },
      { reaches: [{ include: ['src'] }] },
    );
    expect(placesIn(unreached)).toEqual(['src/a.js:2']);
  });

  test('of files that are too long to parse, a bundle is left out and a written one is counted', () => {
    const report = scan({
      'a.js': SHELL,
      'public/bundle.js': 'a();'.repeat(600_000),
      'long.js': 'a();\n'.repeat(500_000),
    });
    expect(report.summary.source).toMatchObject({ files: 1, unparsed: ['long.js'] });
  });

  test('a file that cannot be parsed is counted', () => {
    const report = scan({
      'a.js': SHELL,
      'b.js': '}{ `',
      'c.js': `a${'.b'.repeat(50_000)}();\n${'\n'.repeat(999)}`,
    });
    expect(report.summary.source).toMatchObject({ files: 1, unparsed: ['b.js', 'c.js'] });
    expect(FORMATS.text(report, {})).toContain('2 source files could not be parsed: b.js, c.js');
  });
});

describe('a call is not listed', () => {
  const api = 'child_process.execSync';

  test('when it ran, though its neighbour on the line is', () => {
    const source =
      "const cp = require('child_process');\nconst go = (a) => a ? cp.execSync(1) : cp.execSync(2);";
    const report = scan(
      { 'a.js': source },
      { reaches: [{ calls: [{ api, file: 'a.js', line: 2, column: 26 }] }] },
    );
    expect(report.unreached).toMatchObject([{ column: 43 }]);
    expect(report.summary.source).toMatchObject({ calls: 2, reached: 1 });
  });

  test.each([
    [{ allow: [{ function: 'update' }] }, 0],
    [{ allow: [{ file: 'a.js', call: "cp.execSync('a')" }] }, 0],
    [{ allow: [{ api: 'fs.*' }] }, 1],
    [{ allow: [{ api, underMs: 5 }] }, 1],
    [{ allow: [{ route: 'GET /a' }] }, 1],
    [{ allow: [{ api }], deny: [{ file: 'a.js' }] }, 1],
  ])('under %j, only if that allows every run of it', (options, listed) => {
    expect(apisIn({ 'a.js': SHELL }, { reaches: [options] })).toHaveLength(listed);
  });

  test("but is under one test file's own rule", () => {
    expect(apisIn({ 'a.js': SHELL }, { reaches: [{ allow: [{ api }] }, {}] })).toEqual([api]);
  });

  test('when another shard reached it, be that a scan or not', () => {
    const files = { 'a.js': SHELL, 'b.js': SHELL, 'c.js': SHELL, 'd.js': SEARCH };
    const shard = (index) => ({ id: `${index}`, shard: { index, count: 3 }, incomplete: ['shard'] });
    const first = scan(files, { runFields: shard(1) });
    const second = scan(files, {
      runFields: shard(2),
      reaches: [{ calls: [{ api, file: 'a.js', line: 2, column: 1 }] }],
    });
    const plain = createReport([
      run([testFile([testRecord([finding({ api, file: 'b.js', line: 2 })])])], shard(3)),
    ]);
    const all = mergeReports([first, second, plain]);
    expect([placesIn(all.unreached), placesIn(all.suspects)]).toEqual([['c.js:2'], ['d.js:1']]);
    expect(all.summary.source).toMatchObject({ files: 4, calls: 3, reached: 2 });
    expect(FORMATS.text(first, {})).toContain('This list is longer than it should be: only some shards ran.');
    expect(FORMATS.text(all, {})).not.toContain('longer than');
  });
});

test('suspects in files that served a request come first', () => {
  const routes = [{ route: 'GET /api/orders/:id', requests: 1, blocked: 0, heldMs: 0, longestMs: 0 }];
  const files = {
    'admin.js': `router.get('/admin', handler);\n${SEARCH}`,
    'job.js': SEARCH,
    'orders.js': "require('./util'); require('./admin'); router.get('/orders/:id', (req, res) => {});",
    'util.js': SEARCH,
  };
  expect(placesIn(scan(files, { fields: { routes } }).suspects)).toEqual([
    'util.js:1',
    'admin.js:2',
    'job.js:1',
  ]);
});

test('a function is suspected once, and scripts come last', () => {
  const twice = 'exports.both = (a, b) => [a.filter((x) => b.includes(x)),\nb.filter((x) => a.includes(x))];';
  const { suspects } = scan({ 'scripts/a.js': SEARCH, 'src/a.js': `${twice}\n${SEARCH}` });
  expect(placesIn(suspects)).toEqual(['src/a.js:1', 'src/a.js:3', 'scripts/a.js:1']);
});

describe('the formats', () => {
  const files = {
    'src/<b>|*.js': SHELL,
    'src/light.js': "exports.has = () => require('fs').existsSync('a');",
    'src/lists.js': SEARCH,
    'src/page.js': 'async function page(db) { const a = await db.a(); const b = await db.b(); }',
  };

  test('the text lists what is heavy, and counts the rest', () => {
    const report = scan(files);
    expect(FORMATS.text(report, {})).toMatchInlineSnapshot(`
      "Blocking calls that no test reached
        The tests reached 0 of 2 blocking calls in the source's functions.
        child_process.execSync   src/<b>|*.js:2   update
        Fix for child_process.execSync:
        use await util.promisify(child_process.exec)(…), which gives { stdout, stderr }
        Not listed: 1 lighter call, such as fs.existsSync. --all lists them.

      Code that may turn slow on large input
        Read in the source, and not measured. expectToScale measures a function.
        nested-search   src/lists.js:1   link
        Fix for nested-search: this searches a collection again for each item:
        build a Map or a Set once, before the loop, and look each item up in it
        Not listed: 1 serial await that could run in parallel. --all lists them.

      No findings in 1 guarded test
      "
    `);
    expect(FORMATS.text(report, { all: true })).toMatch(/src\/light\.js:1[^]*src\/page\.js:1/);
  });

  test("Markdown and HTML have both lists, and a file's name stays text", () => {
    const report = scan(files);
    expect(FORMATS.markdown(report, {})).toMatch(/`src\/<b>\\\|\*\.js:2` in `update`[^]*`src\/lists\.js:1`/);
    expect(FORMATS.html(report, {})).toMatch(/src\/&lt;b&gt;\|\*\.js:2[^]*src\/lists\.js:1/);
  });

  test('long lists stand below what was measured, within 110 lines', () => {
    const many = Array.from({ length: 150 }, (_, at) => `src/${at}.js`);
    const tests = [testRecord(many.map((file) => finding({ file: `measured/${file}`, durationMs: 30 })))];
    const source = Object.fromEntries(many.map((file) => [file, `${SHELL}\n${SEARCH}`]));
    for (const text of [scan(source, { tests }), scan(source)].map((report) => FORMATS.text(report, {}))) {
      expect(text.trimEnd().split('\n').length).toBeLessThanOrEqual(110);
      expect(text.slice(text.indexOf('no test reached'))).toMatch(
        /^(?![^]*measured\/)[^]*more heavy calls[^]*more suspects/,
      );
    }
  });

  test('the JSON fits its schema, and reads back whole', () => {
    const report = scan(files);
    const file = path.join(report.runs[0].root, 'run.json');
    fs.writeFileSync(file, FORMATS.json(report, {}));
    expect(validatorOf('report')(JSON.parse(fs.readFileSync(file, 'utf8')))).toBe(true);
    expect(readReport(file)).toEqual(report);
  });
});
