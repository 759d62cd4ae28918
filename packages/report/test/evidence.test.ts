import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../../core/test/folder';
import { baselinesOf, judgeOf, planNarrowing } from '../src';
import { staleEntries } from '../src/baseline/stale-entries';
import { createReport } from '../src/model/create-report';
import { finding, run, testFile, testRecord } from './builders';

const ENTRY = { file: 'src/a.js', function: 'load', api: 'fs.existsSync' };
const load = (body: string, before = '') => `${before}\nasync function load(file, io) { ${body} }`;
const STILL_CALLS = load('fs.existsSync(file);');
const scripts = (more, rest = {}) => ({
  'package.json': JSON.stringify({ scripts: { test: 'jest', ...more }, ...rest }),
});

/** A Jest run of a.test.js in the package `dir`, which reached only the `findings`. */
function ranIn(files, { dir = '.', incomplete = [], findings = [], fields = {} } = {}) {
  const top = folderWith({ ...scripts({}), 'src/a.js': STILL_CALLS, [`${dir}/a.test.js`]: '', ...files });
  const [root, up] = [path.join(top, dir), path.posix.relative(dir, '.') || '.'];
  const file = testFile([testRecord(findings)], {
    file: 'a.test.js',
    root: up,
    baseline: `${up}/loopguard-baseline.json`,
    ...fields,
  });
  const report = createReport([run([file], { runner: 'jest', root, incomplete })]);
  return { report, judge: judgeOf(baselinesOf(report)[0], report, { dir: root, gaps: [] }) };
}

function verdict(files, options = {}, entry = {}) {
  const { state, reasons } = ranIn(files, options).judge.verdictOn({ ...ENTRY, ...entry });
  return `${state}: ${reasons.join('; ')}`;
}

describe('after a partial run, the source alone decides', () => {
  const partial = { incomplete: ['skipped-tests'] };

  test.each([
    ['file', STILL_CALLS, { file: 'src/deleted.js' }],
    ['function', 'function save() { fs.existsSync(a); }', {}],
    ['call', load('fs.existsSync(other);'), { call: 'fs.existsSync(file)' }],
    ['call', load('return true;'), {}],
    ['call', load('// was existsSync\nio.send(await fs.promises.access(file)); fs.statSync(file);'), {}],
    ['call', load('', "import { existsSync } from 'fs';\nconst other = () => existsSync(a);"), {}],
    ['call', load('', "import { existsSync as has } from 'fs';\nconst other = () => has(a);"), {}],
    ['call', load('', "const hint = 'do not pass existsSync on';"), {}],
  ])('its %s is gone (%#)', (what, source, entry) => {
    const spy = "vi.spyOn(fs, 'existsSync'); expect(fs.existsSync).toBeCalled();";
    expect(verdict({ 'src/a.js': source, 'a.test.js': spy }, partial, entry)).toBe(
      `stale: its ${what} is gone`,
    );
  });

  test.each([
    ['a call that is still there', load('fs\n.existsSync( file );'), { call: 'fs.existsSync(file)' }],
    ['a Windows path', STILL_CALLS, { file: 'src\\a.js' }],
    ['a call in a callback', load('setTimeout(() => fs.existsSync(file));')],
    ['a call at the end of a long chain', load(`io.${'step().'.repeat(20)}existsSync(file);`)],
    ['a call with long arguments', load(`fs.existsSync(${'file + '.repeat(20)}1);`)],
    ['a renamed import', load('has(file);', "import { existsSync as has } from 'fs';")],
    ['a renamed property', load('has(file);', "const { existsSync: has } = require('fs');")],
    ['a function that is passed', load('[file].map(fs.existsSync);')],
    [
      'a name that another file gives',
      load('io.has(file);'),
      {},
      { 'lib/io.ts': 'export const has = fs.existsSync;' },
    ],
    [
      'a renamed export',
      load('io.has(file);'),
      {},
      { 'lib/io.js': "export { existsSync as has } from 'fs';" },
    ],
    [
      'an exported alias',
      load('io.has(file);'),
      {},
      { 'lib/io.js': "import { existsSync as has } from 'fs'; export default { has };" },
    ],
    ["an argument's property", load('const { existsSync: has } = io; has(file);')],
    ['a parameter with another name', 'function load({ existsSync: has }) { has(file); }'],
    [
      'a name in a file that cannot be parsed',
      load('io(file);'),
      {},
      { 'lib/a.vue': '<script>a(fs.existsSync' },
    ],
    ['a computed callee', load('fs[io](file);')],
    ['a computed name', load('has(file);', 'const has = fs[`${verb}Sync`];')],
    ["a package's name for it", load('fse.pathExistsSync(file);')],
    ['a call inside a package', load('render(file);'), { package: 'ejs' }],
    ['a file that cannot be parsed', '<<<<<<< }{ `'],
    ['a file that is not built yet', '', { file: 'dist/a.js' }],
    ['no file', '', { file: undefined, function: undefined, package: 'ejs' }],
  ])('%s is kept', (_, source, entry = {}, files = {}) => {
    expect(verdict({ 'src/a.js': source, ...files }, partial, entry)).toBe('open: some tests were skipped');
  });

  test("another package's file is not gone from a baseline that each package names", () => {
    const files = { 'app/package.json': '{}', 'lib/package.json': '{}', 'lib/src/b.js': STILL_CALLS };
    const options = { dir: 'app', fields: { root: '.' }, ...partial };
    expect(verdict(files, options, { file: 'src/b.js' })).toMatch(/^open/);
    expect(verdict(files, options, { file: 'src/c.js' })).toMatch(/^stale/);
  });
});

describe('after a run with a filter', () => {
  const filtered = { incomplete: ['filter'] };

  test('an unreached entry is stale when the filter left no test file out', () => {
    expect(verdict({ 'test/helper.js': '' }, filtered)).toBe('stale: no test reaches it');
  });

  test.each([
    ['a file with the name of a test', { 'e2e/b.test.js': 'sharedSuite(adapter);' }],
    ['tests under another name', { 'e2e/b.js': "describe('b', () => {});" }],
    ['an in-source test', { 'src/b.js': 'if (import.meta.vitest) run();' }],
    ['names that tell nothing', { 'a.test.js': '' }, { fields: { file: 'checks/a.js' } }],
  ])('it is kept for %s', (_, files, options = {}) => {
    expect(verdict(files, { ...filtered, ...options })).toBe('open: only some test files ran');
  });
});

describe('after a complete run', () => {
  const config = (options) => ({ 'loopguard.config.json': JSON.stringify(options) });
  const dropped = (only) => ({ fields: { only, dropped: { include: only ? 0 : 1, only: only ? 1 : 0 } } });
  const inApp = { dir: 'app' };
  const packages = (files) => ({
    ...config({}),
    'package.json': '{}',
    'app/package.json': '{}',
    'lib/package.json': '{}',
    ...files,
  });

  test.each([
    ['a plain project', {}],
    [
      'scripts that run the same tests',
      scripts({
        watch: 'jest --watch src',
        ci: 'CI=1 npm test -- --coverage',
        lint: 'eslint .',
        debug: 'node --inspect-brk -r ts-node/register node_modules/.bin/jest -i',
      }),
    ],
    [
      'set-up files and a base config',
      {
        'jest.config.js': "require('./jest.base.config')",
        'jest.base.config.js': '',
        'jest.setup.js': 'jest.setTimeout(1)',
      },
    ],
    [
      'two configs that both ran',
      {
        ...scripts({ test: 'run-s test:*', 'test:a': 'jest', 'test:b': 'jest -c jest.b.config.js' }),
        'jest.config.js': '',
        'jest.b.config.js': '',
      },
    ],
    [
      'an example with a baseline of its own',
      { 'examples/x/package.json': '{}', 'examples/x/a.test.js': '' },
    ],
    [
      "another tool's tests",
      {
        ...scripts({ e2e: 'playwright test' }),
        'e2e/a.spec.ts': "import { test } from '@playwright/test';\ntest('a', () => {});",
      },
    ],
    ['a helper among the tests', { '__tests__/helper.js': 'exports.isCode = (text) => /a/.test(text);' }],
    ['a rule for other calls', config({ allow: ['scripts', { api: 'zlib.*' }] }), { fields: { allowed: 1 } }],
    ['an include that holds the file', config({ include: ['src/**'] }), dropped(undefined)],
    ["only: 'app'", {}, dropped('app')],
    ['a stall that is looked for', config({ stallMs: 50 }), {}, { api: 'stall' }],
  ])('an unreached entry is stale with %s', (_, files, options = {}, entry = {}) => {
    expect(verdict(files, options, entry)).toBe('stale: no test reaches it');
  });

  test.each([
    ['the script e2e', scripts({ e2e: 'jest --config ./test/e2e.json' })],
    ['the script pg', scripts({ pg: 'DB=pg npm test' })],
    ['the script api', scripts({ api: 'cd api && jest' })],
    ['the script all', scripts({ test: 'jest --roots=unit', all: 'jest' })],
    ['test/jest-e2e.json', { 'test/jest-e2e.json': '{ "testRegex": "e2e" }' }],
    ['e2e/jest.config.js', { 'e2e/jest.config.js': '' }],
    ['jest.config.js', { ...scripts({ test: 'jest -c unit.json' }), 'jest.config.js': '' }],
    ['slow/b.test.js did not run', { 'slow/b.test.js': "it.each([1])('b', () => {});" }],
    ['vitest.config.ts', { 'vitest.config.ts': '' }],
    ['Vitest did not run', scripts({}, { devDependencies: { vitest: '4' } })],
    ['the package in ../lib', packages({ 'lib/b.test.js': '' }), inApp],
    ['the package in ../lib', packages({ 'lib/jest.config.js': '' }), inApp],
    ['an allow rule', config({ allow: [{ file: 'src', function: 'lo*' }] }), { fields: { allowed: 1 } }],
    ['an allow rule', {}, { fields: { allowed: 1 } }],
    ['the option include', config({ include: ['lib/**'] }), dropped(undefined)],
    ['the option only', {}, dropped('requests')],
    ['the option only', config({ testFiles: ['src/a.js'] }), dropped('app')],
    ['no stallMs', {}, {}, { api: 'stall' }],
  ])('an unreached entry is kept for %s (%#)', (reason, files, options = {}, entry = {}) => {
    expect(verdict(files, options, entry)).toMatch(new RegExp(`^open: [^;]*${reason}[^;]*$`));
  });

  test('an entry for a stall is live while it covers a call that now has a name', () => {
    const findings = [finding({ ...ENTRY, api: 'bcryptjs.hashSync', alias: 'stall', call: 'hashSync(a)' })];
    expect(verdict({}, { findings }, { api: 'stall', package: 'bcryptjs' })).toBe('live: ');
  });

  test.each([
    ['jest --ci', ['gone', 'load']],
    ['jest unit', ['gone']],
    ['jest && jest -c e2e.json', ['gone']],
    ['FEATURE=1 jest', ['gone']],
  ])('under the script %s, the summary names only what a prune would remove', (script, names) => {
    const entries = [{ ...ENTRY, function: 'gone' }, ENTRY];
    const { report } = ranIn({
      ...scripts({ test: script }),
      'loopguard-baseline.json': JSON.stringify({ version: 1, entries }),
    });
    expect(staleEntries(report).map((entry) => entry.function)).toEqual(names);
  });
});

describe('narrowing', () => {
  const noted = { ...ENTRY, reason: 'later' };
  const source = load('io(fs.existsSync(file)); if (io) fs.existsSync(io);');
  const narrowed = (text, incomplete, call = 'fs.existsSync(file)') => {
    const { judge } = ranIn(
      { 'src/a.js': text },
      { incomplete, findings: [finding({ ...ENTRY, call: call || undefined })] },
    );
    return planNarrowing([noted], judge).replace.get(noted);
  };

  test('keeps the notes, and after a partial run also the calls that it did not reach', () => {
    const entries = ['fs.existsSync(file)', 'fs.existsSync(io)'].map((call) => ({ ...noted, call }));
    expect(narrowed(source, [])).toEqual([entries[0]]);
    expect(narrowed(source, ['name-pattern'])).toEqual(entries);
  });

  test('leaves an entry wide when a call cannot be named', () => {
    expect(narrowed(`${source}\nconst has = fs.existsSync;`, ['name-pattern'])).toBeUndefined();
    expect(narrowed(source, [], '')).toBeUndefined();
  });
});
