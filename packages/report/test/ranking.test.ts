import path from 'node:path';
import fc from 'fast-check';
import pc from 'picocolors';
import { describe, expect, test } from 'vitest';
import { compareReports, FORMATS, mergeReports, readReport } from '../src';
import { createReport } from '../src/model/create-report';
import { renderSummary } from '../src/run/summary';
import {
  finding,
  reportOf,
  run,
  seeded,
  served,
  serverFile,
  serverReport,
  testFile,
  testRecord,
} from './builders';

const summary = (report, width = 100) => renderSummary(report, [], pc.createColors(false), width);
const VIEWS = { ...FORMATS, summary: (report) => summary(report) };
const RANKED = ['text', 'summary', 'markdown', 'html'];
const many = (length: number, make) => Array.from({ length }, (_, index) => make(index));

const hash = {
  api: 'bcrypt.hashSync',
  weight: 50,
  file: 'src/auth.ts',
  function: 'hash',
  hint: 'await bcrypt.hash',
};
const view = { file: 'src/home.ts', package: 'ejs', target: 'home.ejs', hint: 'enable view cache' };
const stall = { api: 'stall', kind: 'stall', weight: 50, file: 'src/rank.ts', hint: 'use a worker' } as const;
const shop = serverReport(
  { 'POST /login': 4, 'POST /join': 2, 'GET /terms': 30, 'GET /': 96, 'POST /rank': 1, 'GET /health': 5 },
  [
    finding({ group: 'test', file: 'test/fixtures.ts', weight: 50, durationMs: 9000 }),
    finding({
      group: 'app',
      file: 'src/job.ts',
      api: 'child_process.execSync',
      weight: 50,
      count: 4,
      durationMs: 5000,
      target: 'ip',
      targets: ['ip', 'df'],
      hint: 'use exec',
    }),
    served('GET /terms', 1, { file: 'src/terms.ts', durationMs: 3 }),
    served('GET /', 96, { ...view, durationMs: 19.2 }),
    served('GET /', 96, { ...view, api: 'fs.statSync', weight: 1, durationMs: 9.6 }),
    served('POST /login', 4, { ...hash, durationMs: 1400 }),
    served('POST /join', 1, { ...hash, firstRequests: 0, durationMs: 340 }),
  ],
  { advisories: [served('POST /rank', 1, { ...stall, durationMs: 120 })] },
);

test("beneath a route, a site's count leaves out its calls outside requests", () => {
  const textFor = (count) =>
    FORMATS.text(
      serverReport({ 'POST /login': 1 }, [
        served('POST /login', 1, { ...hash, count, durationMs: 80 }),
        finding({ ...hash, group: 'app', count: 11, durationMs: 900 }),
      ]),
      {},
    );
  expect(textFor(1)).toMatch(/bcrypt\.hashSync {3}src/);
  expect(textFor(2)).toContain('bcrypt.hashSync ×2 ');
});

test('the text ranks requests by time held per request, then other code, and counts test code', () => {
  expect(FORMATS.text(shop, {})).toMatchInlineSnapshot(`
    "While serving requests

      1. POST /login   350 ms each   4 of 4 requests
         POST /join   340 ms   1 of 2 requests
         bcrypt.hashSync   src/auth.ts:3   hash
         fix   await bcrypt.hash

      2. POST /rank   120 ms   1 of 1 request
         stall   src/rank.ts:3   load   (advisory)
         fix   use a worker

      3. GET /   0.3 ms each   96 of 96 requests
         fs.readFileSync('home.ejs')   0.2 ms each   src/home.ts:3   load   through ejs
         fs.statSync('home.ejs')   0.10 ms each   src/home.ts:3   load   through ejs
         fix   enable view cache

      4. GET /terms   3.0 ms   first request only (1 of 30)
         fs.readFileSync   src/terms.ts:3   load
         fix   do this once at start-up; if it depends on the request, use fs.promises.readFile

    Outside requests

      5. child_process.execSync ×4   5000 ms   src/job.ts:3   load
         on    several, such as 'ip', 'df'
         test  a.test.ts > works
         fix   use exec

    1 site in test code is not shown. --all lists every site.

    6 blocking sites in 1 guarded test: 203 calls held the event loop for 15772 ms
    Beside that, 1 advisory, which fails nothing, held the loop for 120 ms.
    To fail on stalls, set stallMs.
    "
  `);
});

test('the run summary does so in brief', () => {
  expect(summary(shop)).toMatchInlineSnapshot(`
    "
    loopguard: 6 blocking sites in 1 guarded test: 203 calls held the event loop for 15772 ms
    While serving requests
      1. POST /login   350 ms each   4 of 4 requests
         POST /join   340 ms   1 of 2 requests
         bcrypt.hashSync   src/auth.ts:3   hash
      2. POST /rank   120 ms   1 of 1 request
         stall   src/rank.ts:3   load   (advisory)
      3. GET /   0.3 ms each   96 of 96 requests
         fs.readFileSync   0.2 ms each   src/home.ts:3   load   through ejs
         fs.statSync   0.10 ms each   src/home.ts:3   load   through ejs
      4. GET /terms   3.0 ms   first request only (1 of 30)
         fs.readFileSync   src/terms.ts:3   load
    Outside requests
      5. child_process.execSync ×4   5000 ms   src/job.ts:3   load
      1 site in test code is not shown.
      To list every site: npx loopguard scan --all
    "
  `);
});

test('Markdown does so in tables', () => {
  expect(FORMATS.markdown(shop, {})).toMatchInlineSnapshot(`
    "## loopguard

    **6 blocking sites in 1 guarded test: 203 calls held the event loop for 15772 ms**

    ### While serving requests

    | Route | Held | Blocked in | Call | Site | Fix |
    | --- | --: | --- | --- | --- | --- |
    | \`POST /login\` (also on 1 other route) | 350 ms each | 4 of 4 requests | \`bcrypt.hashSync\` | \`src/auth.ts:3\` in \`hash\` | await bcrypt.hash |
    | \`POST /rank\` | 120 ms | 1 of 1 request | \`stall\` (advisory) | \`src/rank.ts:3\` in \`load\` | use a worker |
    | \`GET /\` | 0.2 ms each | 96 of 96 requests | \`fs.readFileSync\` through \`ejs\` | \`src/home.ts:3\` in \`load\` | enable view cache |
    | \`GET /\` | 0.10 ms each | 96 of 96 requests | \`fs.statSync\` through \`ejs\` | \`src/home.ts:3\` in \`load\` | enable view cache |
    | \`GET /terms\` | 3.0 ms | first request only (1 of 30) | \`fs.readFileSync\` | \`src/terms.ts:3\` in \`load\` | do this once at start-up; if it depends on the request, use fs.promises.readFile |

    ### Outside requests

    | Call | Site | Calls | Time | Tests | Fix |
    | --- | --- | --: | --: | --: | --- |
    | \`child_process.execSync\` | \`src/job.ts:3\` in \`load\` | 4 | 5000 ms | 1 | use exec |

    1 site in test code is not shown.

    Beside that, 1 advisory, which fails nothing, held the loop for 120 ms. To fail on stalls, set stallMs.
    "
  `);
});

test('the page does so after its routes', () => {
  const page = FORMATS.html(shop, {});
  expect(page.match(/(?<=class="name">)[^<]+/g)).toEqual([
    'POST /login',
    'POST /join',
    'POST /rank',
    'GET /',
    'GET /terms',
    'GET /health',
  ]);
  const places = page
    .slice(page.indexOf('id="sites"'), page.indexOf('id="paths"'))
    .match(/(?<=<code>\w+\/)\w+/g);
  expect(places).toEqual(['auth', 'rank', 'home', 'home', 'terms', 'job', 'fixtures']);
});

test("the page keeps a route's lesser sites behind one row", () => {
  const calls = [
    served('GET /', 2, { ...hash, durationMs: 600 }),
    ...many(5, (line) => served('GET /', 2, { line })),
  ];
  expect(FORMATS.html(serverReport({ 'GET /': 2 }, calls), {})).toMatch(
    /await bcrypt\.hash<\/span><\/li><li class="lesser"><details><summary class="dim">5 lesser sites/,
  );
});

test.each(['text', 'markdown'])('%s lists test code with `all`', (format) => {
  expect(FORMATS[format](shop, { all: true })).toMatch(/In test code[^]*test\/fixtures\.ts:3/);
});

test('an annotation names the route', () => {
  expect(FORMATS.github(shop, {})).toContain('1740 ms while serving POST /login, POST /join (5 calls');
});

test('the times of sites that may have blocked in different requests are not added up', () => {
  const branches = [1, 2].map((line) => served('GET /', 2, { line, durationMs: 20 }));
  expect(FORMATS.text(serverReport({ 'GET /': 4 }, branches), {}).match(/[\d.]+ ms each/g)).toEqual([
    '10.0 ms each',
    '10.0 ms each',
  ]);
});

test('what blocks on every request is listed behind any number of slower sites', () => {
  const slow = many(60, (line) => served('GET /', 1, { line, firstRequests: 0, durationMs: 30 }));
  const report = serverReport({ 'GET /': 96 }, [...slow, served('GET /', 96, { line: 99 })]);
  expect(FORMATS.text(report, {})).toMatch(
    /96 of 96 requests\n.*a\.ts:99.*\n.*\n\n +And \d+ more sites, no call over 30 ms/,
  );
});

describe('a site on many routes', () => {
  const textOf = (times: number[], requests = 2) => {
    const calls = times.map((ms, index) => served(`GET /r${index}`, requests, { durationMs: ms * requests }));
    const seen = Object.fromEntries(calls.map(({ route }) => [route, requests]));
    const other = served('GET /other', 2, { line: 9, durationMs: 3 });
    return FORMATS.text(serverReport({ ...seen, 'GET /other': 2 }, [...calls, other]), {});
  };
  const quick = many(39, () => 0.1);

  test('is one line, and is not ranked by the route on which the machine was slow', () => {
    expect(textOf([...quick, 4.1])).toMatch(
      /1\. GET \/other [^]*2\. GET \/r\d+ and 39 more routes {3}0\.2 ms each {3}80 of 80 requests\n +fs\./,
    );
  });

  test.each([
    [300, 2],
    [4, 20],
  ])('names a route that stands out, with %d ms in each of %d requests', (ms, requests) => {
    expect(textOf([...quick, ms], requests)).toMatch(
      new RegExp(`1\\. GET /r39 {3}${ms}(\\.0)? ms each .*\\n +GET /r\\d+ and 38 more routes {3}0\\.1`),
    );
  });
});

test('of calls that take under 1 ms, the one that runs on every request comes first', () => {
  const rare = many(7, (line) => served('GET /', 1, { line, firstRequests: 0, durationMs: 0.6 }));
  const report = serverReport({ 'GET /': 96 }, [...rare, served('GET /', 96, { line: 99, durationMs: 2 })]);
  expect(FORMATS.text(report, {})).toContain('1. GET /   0.02 ms each   96 of 96 requests');
});

describe('a password hash', () => {
  const read = served('GET /', 1, { file: 'src/read.ts', durationMs: 12 });
  const outside = finding({ ...hash, group: 'app', count: 4, durationMs: 1268 });
  const placesIn = (output: string) => [
    ...new Set(output.slice(Math.max(output.indexOf('id="sites"'), 0)).match(/(?<=src\/)\w+(?=\.ts)/g)),
  ];

  test.each(RANKED)('outside requests outranks a quick read in one, in %s', (format) => {
    const slow = served('GET /slow', 1, { file: 'src/slow.ts', durationMs: 80 });
    const tidy = finding({ group: 'app', file: 'src/tidy.ts', durationMs: 15 });
    const report = serverReport({ 'GET /': 1, 'GET /slow': 1 }, [read, outside, slow, tidy]);
    expect(placesIn(VIEWS[format](report, {}))).toEqual(['slow', 'auth', 'read', 'tidy']);
  });

  test('is then among the worst items at the end of a list that scrolls', () => {
    expect(FORMATS.text(serverReport({ 'GET /': 1 }, [read, outside]), { height: 5 })).toMatch(
      /from the top of this list\n +1\. bcrypt\.hashSync ×4 +1268 ms .*\n +2\. GET \/ /,
    );
  });

  test.each([
    ['on another route', served('POST /login', 1, { ...hash, durationMs: 2 })],
    ['in the same request', served('GET /', 1, { ...hash, durationMs: 2 })],
    ['outside requests', { ...outside, durationMs: 2 }],
  ])('at the low cost of tests outranks it too, %s', (_, cheap) => {
    const report = serverReport({ 'GET /': 1, 'POST /login': 1 }, [read, cheap]);
    expect(placesIn(FORMATS.text(report, {}))).toEqual(['auth', 'read']);
  });

  test('outranks a quick read that many tests add up', () => {
    const tests = many(500, () =>
      testRecord([finding({ group: 'app', file: 'src/read.ts', durationMs: 5 })]),
    );
    const report = createReport([run([testFile([...tests, testRecord([outside])])])]);
    expect(placesIn(FORMATS.text(report, {}))).toEqual(['auth', 'read']);
  });
});

test.each(Object.keys(VIEWS).filter((format) => format !== 'json'))('%s never shows 0.00 ms', (format) => {
  const calls = [served('GET /', 50, { durationMs: 0.1 }), finding({ line: 9, durationMs: 0 })];
  const report = serverReport({ 'GET /': 50 }, calls);
  const output = VIEWS[format](report, { comparison: compareReports(report, report) });
  expect(output).not.toMatch(/\b0\.00 ms/);
  if (RANKED.includes(format)) expect(output).toMatch(/(<|&lt;)0\.01 ms each/);
});

test.each(RANKED)('%s does not close with "No findings" after a long stall', (format) => {
  const outputOf = (advisory) =>
    VIEWS[format](serverReport({ 'GET /': 1 }, [], { advisories: [advisory] }), {});
  const inRequest = outputOf(served('GET /', 1, { ...stall, durationMs: 4000 }));
  expect(inRequest).toContain(
    '1 advisory, which fails nothing, held the event loop for 4000 ms in 1 guarded test',
  );
  expect(inRequest).not.toMatch(/No findings|Beside that/);
  expect(outputOf(finding({ ...stall, group: 'test' }))).toContain('1 advisory in test code');
});

test('a list that scrolls out of a terminal ends with its worst items again', () => {
  expect(FORMATS.text(shop, { height: 24 })).toContain(
    [
      'The worst, from the top of this list',
      '  1. POST /login   350 ms each   4 of 4 requests   bcrypt.hashSync',
      '  2. POST /rank   120 ms   1 of 1 request   stall',
      '  3. GET /   0.3 ms each   96 of 96 requests   fs.readFileSync',
      '',
      '6 blocking sites',
    ].join('\n'),
  );
  expect(FORMATS.text(shop, { height: 50 })).toBe(FORMATS.text(shop, {}));
});

test('targets that do not fit are left out whole', () => {
  const targets = many(5, (index) => `migrations/000${index}-create.sql`);
  expect(FORMATS.text(reportOf([finding({ targets })]), {})).toContain(
    `several, such as '${targets[0]}', '${targets[1]}'\n`,
  );
});

describe('many tiny sites', () => {
  const query = (index: number) =>
    served(`GET /r${index % 60}`, 2, {
      api: `better-sqlite3.${index % 2 ? 'get' : 'run'}`,
      file: `src/q${index % 40}.ts`,
      line: index,
      durationMs: 0.3,
    });
  const seen = Object.fromEntries(many(60, (index) => [`GET /r${index}`, 2]));
  const report = serverReport({ ...seen, 'GET /static': 96, 'POST /join': 9 }, [
    ...many(300, query),
    served('GET /static', 96, { api: 'better-sqlite3.get', file: 'src/static.ts', durationMs: 0.96 }),
    ...many(12, (line) => served('POST /join', 2, { ...hash, line, durationMs: 0.01 })),
  ]);

  test.each(RANKED)(
    'fold into one line with a rule in %s, but not the one on the most requests',
    (format) => {
      const output = VIEWS[format](report, {}).replaceAll('&#39;', "'");
      expect(output).toMatch(/Also 300 sites of better-sqlite3\.\\?\* in 40 files, no call over 1 ms\./);
      expect(output).toContain("{ api: 'better-sqlite3.*', underMs: 20 }");
      expect(output).toMatch(/96 of 96 requests/);
    },
  );

  test('are not folded when they are quick only at the cost that tests use, or with `all`', () => {
    expect(FORMATS.text(report, {})).not.toContain("api: 'bcrypt");
    expect(FORMATS.text(report, { all: true }).match(/src\/\w+\.ts:\d+/g)).toHaveLength(313);
  });

  test('take in a quick query beside a slow call, and all but the first of many equals', () => {
    const slow = served('GET /r0', 2, { ...hash, durationMs: 600 });
    const text = FORMATS.text(serverReport(seen, [slow, ...many(60, query)]), {});
    expect(text).toMatch(/await bcrypt\.hash\n +and 1 more site in these requests/);
    expect(text).toContain('Also 58 sites');
  });

  test('leave out a site with one slow call, and one whose calls add up', () => {
    const app = (line: number, fields = {}) =>
      finding({ group: 'app', line, durationMs: 0.1, longestMs: 0.1, ...fields });
    const tests = [
      testRecord([
        ...many(3, (line) => app(line, { durationMs: 900, longestMs: 900 })),
        ...many(20, (line) => app(10 + line)),
        app(98, { count: 500, durationMs: 50 }),
        app(99, { durationMs: 15, longestMs: 15 }),
      ]),
      ...many(20, () => testRecord([app(99)])),
    ];
    expect(FORMATS.text(createReport([run([testFile(tests)])]), {})).toMatch(
      /a\.ts:98[^]*a\.ts:99[^]*Also 20 sites of fs\.readFileSync in 1 file/,
    );
  });
});

test('whatever the suite, the text keeps to 110 lines and to its width, and cuts no place', () => {
  const words = (most: number) =>
    fc
      .array(fc.constantFrom('word', '日本語', 'x'.repeat(25)), { minLength: 1, maxLength: most })
      .map((parts) => parts.join(' '));
  const call = fc.record({
    group: fc.constantFrom('request', 'request', 'app', 'test', undefined),
    api: fc.constantFrom('fs.statSync', 'sqlite.get', 'zlib.gzipSync', 'lmdb.putSync'),
    line: fc.nat(999),
    durationMs: fc.constantFrom(0.01, 0.01, 300),
    route: fc
      .tuple(fc.nat(20), fc.constantFrom('', 'long/'.repeat(40)))
      .map(([id, tail]) => `GET /${id}/${tail}`),
    function: words(9),
    target: words(9),
    hint: words(30),
  });
  const calls = fc.array(call, { maxLength: 300, size: 'max' });
  fc.assert(
    fc.property(
      calls,
      fc.array(words(12), { maxLength: 40, size: 'max' }),
      fc.integer({ min: 40, max: 160 }),
      (all, notices, width) => {
        const findings = all.map(({ route, ...fields }) =>
          fields.group === 'request' ? served(route, 1, fields) : finding(fields),
        );
        const report = serverReport(Object.fromEntries(all.map(({ route }) => [route, 2])), findings, {
          notices,
        });
        const text = FORMATS.text(report, { width, height: width % 2 ? 24 : undefined });
        expect(text.split('\n').length - 1).toBeLessThanOrEqual(110);
        const lines = (text + summary(report, width)).split('\n');
        expect(lines.filter((line) => line.replace(/[日本語]/g, '..').length > width)).toEqual([]);
      },
    ),
    { ...seeded, numRuns: 40 },
  );
  const file = `src/${'deep/'.repeat(30)}a.ts`;
  expect(FORMATS.text(reportOf([finding({ file })]), { width: 60 })).toContain(`${file}:3\n`);
});

test.each(RANKED)('%s counts the calls that options dropped', (format) => {
  const file = testFile([], { only: 'app', dropped: { only: 2, include: 3 } });
  expect(VIEWS[format](createReport([run([file, file])]), {})).toMatch(
    /only: \S+app\S+ dropped 4 calls\.\s+include dropped 6 calls\./,
  );
});

test.each([...RANKED, 'github', 'sarif'])(
  "%s says when only: 'requests' saw no request in any file",
  (format) => {
    const [idle, busy] = [{}, { 'GET /': 1 }].map((seen) => serverFile(seen, [], { only: 'requests' }));
    expect(VIEWS[format](createReport([run([idle])]), {})).toContain('no request was seen');
    expect(VIEWS[format](createReport([run([idle, busy])]), {})).not.toContain('no request');
  },
);

describe('a stored report that has no groups or routes', () => {
  const stored = readReport(path.join(import.meta.dirname, 'stored/report-without-groups.json'));

  test.each(Object.keys(VIEWS))('renders as %s, with every site and no claim of a group', (format) => {
    const output = VIEWS[format](stored, {});
    for (const { file } of stored.sites) expect(output).toContain(file);
    expect(output).not.toMatch(/serving|Outside requests|test code|"group":|earlier release/);
  });

  test('stands apart in a merge', () => {
    expect(FORMATS.text(mergeReports([stored, shop]), {})).toMatch(
      /Outside requests[^]*earlier release[^]*src\/products\.js/,
    );
  });
});
