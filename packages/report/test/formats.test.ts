import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { escapeControls } from '@loopguard/core';
import { describe, expect, test } from 'vitest';
import { compareReports, FORMATS } from '../src';
import { createReport } from '../src/model/create-report';
import {
  finding,
  noPlace,
  reportOf,
  run,
  seeded,
  served,
  serverFile,
  testFile,
  testRecord,
} from './builders';

const report = reportOf(
  [
    finding({ count: 3, target: 'views/home.ejs', package: 'ejs' }),
    finding({ ...noPlace, package: 'pino', api: 'fs.statSync', weight: 1, hint: 'use fs.promises.stat' }),
    finding({ file: 'src/known.ts', baselined: true }),
  ],
  { folder: 'apps/web' },
);
const comparison = compareReports(
  report,
  reportOf([finding({ package: 'ejs' }), finding({ file: 'src/gone.ts' })], { folder: 'apps/web' }),
);

const pieces = [
  ...'`|\\*_[]<>&#%:,"{}$~é',
  '\n',
  '\r',
  '\u001b[2J',
  '\ud800',
  '<b>',
  '&amp;',
  '[a](b)',
  '@you',
  ' ::error::',
  'www.a.com',
  'https://a.com',
];
const hostile = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => `a${parts.join('')}z`);
function reportWith(text: string) {
  const fields = { file: text, function: text, api: text, package: text, target: text, hint: text };
  const findings = [served(text, 1, fields), finding({ ...fields, line: 4, group: 'app', targets: [text] })];
  const tests = [testRecord(findings, { name: text })];
  return createReport([run([serverFile({ [text]: 1 }, findings, { file: text, notices: [text], tests })])]);
}

test('text lists the sites that the baseline does not know', () => {
  expect(FORMATS.text(report, {})).toMatchInlineSnapshot(`
    "  1. fs.readFileSync('views/home.ejs') ×3   2.0 ms   src/a.ts:3   load   through ejs
         test  a.test.ts > works
         fix   use fs.promises.readFile

      2. fs.statSync   2.0 ms   pino
         test  a.test.ts > works
         fix   use fs.promises.stat

    2 new blocking sites in 1 guarded test: 4 calls held the event loop for 4.0 ms
    The baseline hid 1 call at 1 site.
    "
  `);
});

test.each(['text', 'markdown', 'github', 'html'])(
  "%s passes on none of a user's control characters",
  (format) => {
    const lines = (text: string) => FORMATS[format](reportWith(text), { width: 2000 }).split('\n');
    fc.assert(
      fc.property(hostile, (text) => {
        expect(lines(text)).toHaveLength(lines('plain').length);
        expect(lines(text).join('')).not.toMatch(/\p{Cc}/u);
      }),
      seeded,
    );
  },
);

test.each(Object.keys(FORMATS))('%s does not pass off an unguarded run as a clean one', (format) => {
  const unguarded = createReport([run([testFile([], { status: 'unguarded', guardedTests: 0 })])]);
  const output = FORMATS[format](unguarded, {});
  expect(output).toMatch(/unguarded.*a\.test\.ts/);
  expect(output).not.toContain('No findings');
});

test('the flame graph of a large run keeps the widest paths whole, and says that it is cut', () => {
  const narrow = Array.from({ length: 4000 }, (_, index) => finding({ function: `f${index}` }));
  const page = FORMATS.html(reportOf([...narrow, finding({ api: 'stall', durationMs: 8000 })]), {});
  expect(page.match(/<button /g)).toHaveLength(3000);
  expect(page).toContain('--x:0;--w:0.5;--depth:2" tabindex="-1" title="stall: 8000 ms"');
  expect(page).toContain('Only the widest 3,000 frames are drawn.');
});

describe('Markdown', () => {
  const parser = new MarkdownIt({ html: true, linkify: true });

  test("shows users' text as it is, with no markup or link", () => {
    fc.assert(
      fc.property(hostile, (text) => {
        const inlines = parser
          .parse(FORMATS.markdown(reportWith(text), {}), {})
          .filter(({ type }) => type === 'inline');
        const cells = inlines.slice(-19, -13).map(({ children }) => children);
        const shown = escapeControls(text);
        expect(cells.map((parts) => parts.map((part) => part.content).join(''))).toEqual([
          shown,
          '2.0 ms',
          '1 of 1 request',
          `${shown} through ${shown}`,
          `${shown}:3 in ${shown}`,
          shown,
        ]);
        expect(cells.flat().filter(({ type }) => type !== 'text' && type !== 'code_inline')).toEqual([]);
      }),
      seeded,
    );
  });

  test('puts new and fixed sites first', () => {
    expect(FORMATS.markdown(report, { comparison })).toMatch(
      /2 new sites, 1 fixed[^]*### New[^]*pino[^]*### Fixed[^]*src\/gone\.ts[^]*### Other[^]*ejs/,
    );
  });

  test('fits 2,000 sites in a comment, and says what it left out', () => {
    const markdown = FORMATS.markdown(
      reportOf(Array.from({ length: 2000 }, (_, line) => finding({ line }))),
      {},
    );
    expect(markdown.length).toBeLessThan(65_536 / 3);
    expect(markdown).toContain('And 1,950 more sites.');
  });
});

describe('GitHub annotations', () => {
  test('point into the repository, at the test when no project frame is known', () => {
    expect(FORMATS.github(report, {})).toMatchInlineSnapshot(`
      "::error file=apps/web/src/a.ts,line=3,col=5,title=loopguard%3A fs.readFileSync (medium)::fs.readFileSync in load through ejs held the event loop for 2.0 ms (3 calls in 1 test). Fix: use fs.promises.readFile
      ::error file=apps/web/a.test.ts,title=loopguard%3A fs.statSync (low)::fs.statSync through pino held the event loop for 2.0 ms (1 call in 1 test). Fix: use fs.promises.stat
      loopguard: 2 new blocking sites in 1 guarded test: 4 calls held the event loop for 4.0 ms
      "
    `);
  });

  test('are errors only for new sites in a comparison', () => {
    expect(FORMATS.github(report, { comparison }).match(/^::\w+ file=[^,]+/gm)).toEqual([
      '::error file=apps/web/src/known.ts',
      '::error file=apps/web/a.test.ts',
      '::warning file=apps/web/src/a.ts',
    ]);
  });

  test('escape the separators of the command', () => {
    expect(FORMATS.github(reportWith('a,b::c%0A'), {})).toContain('::error file=a%2Cb%3A%3Ac%250A,line=3,');
  });
});

describe('SARIF', () => {
  const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  const valid = (text: string) => {
    validate(JSON.parse(text));
    expect(validate.errors).toBeNull();
    return JSON.parse(text).runs[0];
  };

  test('has a result for each site that is new or not in the baseline', () => {
    const at = (uri: string, startLine: number) => [
      { physicalLocation: { artifactLocation: { uri }, region: { startLine } } },
    ];
    expect(valid(FORMATS.sarif(report, {})).results).toHaveLength(2);
    expect(valid(FORMATS.sarif(report, { comparison })).results).toMatchObject([
      {
        ruleId: 'fs.readFileSync',
        level: 'warning',
        locations: at('apps/web/src/a.ts', 3),
        baselineState: 'unchanged',
      },
      { locations: at('apps/web/src/known.ts', 3), baselineState: 'new' },
      { ruleId: 'fs.statSync', level: 'note', locations: at('apps/web/a.test.ts', 1), baselineState: 'new' },
    ]);
  });

  test('has the texts that GitHub requires of a rule, and leaves the hash of a line to its upload action', () => {
    const { tool, results } = valid(FORMATS.sarif(report, {}));
    const text = { text: expect.stringMatching(/\w/) };
    const rule = { id: expect.any(String), shortDescription: text, fullDescription: text, help: text };
    expect(tool.driver.rules).toMatchObject([rule, rule]);
    expect(Object.keys(results[0].partialFingerprints)).toEqual(['loopguardSite/v1']);
  });

  test('is valid with no findings, and with any text', () => {
    expect(valid(FORMATS.sarif(reportOf([]), {})).results).toEqual([]);
    fc.assert(
      fc.property(hostile, (text) => void valid(FORMATS.sarif(reportWith(text), {}))),
      seeded,
    );
  });
});

test('Markdown tells queries that have no line apart by their statements', () => {
  const query = (statement) => finding({ ...noPlace, api: 'libsql.all', package: 'drizzle-orm', statement });
  const markdown = FORMATS.markdown(reportOf([query('select * from a'), query('select * from b')]), {});
  expect(markdown).toContain('| `libsql.all` `select * from a` | `drizzle-orm` |');
  expect(markdown).toContain('| `libsql.all` `select * from b` | `drizzle-orm` |');
});
