import fc from 'fast-check';
import pc from 'picocolors';
import { expect, test } from 'vitest';
import { planEdit } from '../src/init/plan';
import { showChange } from '../src/init/show-change';

const runnerOf = (file) => (file.startsWith('vit') ? 'vitest' : 'jest');
const plan = (file, text) => planEdit(runnerOf(file), file, Buffer.from(text));

const IMPORT = "import { loopguard } from 'loopguard/vitest/plugin';";
const SETUP = "'loopguard/jest/setup'";
const REPORTER = "'loopguard/jest/reporter'";

/** Each text is the result, with what init adds between « and ». */
// prettier-ignore
const edits = [
  ['an import list and a nested object', 'vitest.config.ts', `import { defineConfig } from 'vitest/config'; // why«\n${IMPORT}»\n\nexport default defineConfig({ // all of it«\n    plugins: [loopguard()],»\n    // first\n    test: {},\n});\n`],
  ['double quotes, tabs and no semicolons', 'vite.config.js', `import vue from "vue"«\nimport { loopguard } from "loopguard/vitest/plugin"»\nexport default {\n\tplugins: [\n\t\tvue()«,» // last«\n\t\tloopguard()»\n\t]\n}\n`],
  ['a trailing comma', 'vite.config.mjs', `«${IMPORT}\n\n»export default { plugins: [\n  a(), /* a */«\n  loopguard(),»\n] };`],
  ['comments that open the file or belong to the export', 'vite.config.ts', `/// <reference types="vitest" />\n«${IMPORT}\n\n»/** @type {Config} */\nexport default {« plugins: [loopguard()] »} satisfies Config;`],
  ['CommonJS', 'vitest.config.cjs', `'use strict';\nconst { defineConfig } = require('vitest/config');«\nconst { loopguard } = require('loopguard/vitest/plugin');»\nmodule.exports = defineConfig({ plugins: [«loopguard()»] });`],
  ['a function', 'vite.config.ts', `«${IMPORT}\n\n»export default defineConfig(async ({ mode }) => { const f = () => { return 1; }; return { plugins: [a()«, loopguard()»] }; });`],
  ['an arrow', 'vite.config.ts', `«${IMPORT}\n\n»export default defineConfig(() => ({« plugins: [loopguard()],» test: {} }));`],
  ['mergeConfig', 'vitest.config.ts', `import { mergeConfig } from 'vitest/config';«\n${IMPORT}»\nexport default mergeConfig(base, defineConfig({« plugins: [loopguard()],» test: {} }));`],
  ['a variable', 'vitest.config.ts', `«${IMPORT}\n\n»const config: Config = { plugins«: [plugins, loopguard()]» };\nexport { config as default };`],
  ['computed plugins after a spread', 'vite.config.ts', `«${IMPORT}\n\n»export default { ...base, plugins: «[»all.filter(Boolean)«, loopguard()]» };`],
  ['a name that is taken', 'vite.config.ts', `«import { loopguard as loopguardPlugin } from 'loopguard/vitest/plugin';\n\n»const loopguard = 1;\nexport default { plugins: [«loopguardPlugin()»] };`],
  ['an import that is not used', 'vite.config.ts', `import guard from 'loopguard/vitest/plugin';\nexport default { plugins: [«guard()»] }; // guard()`],
  ['a byte-order mark and CRLF', 'vite.config.ts', `\uFEFF«${IMPORT}\r\n\r\n»export default {«\r\n  plugins: [loopguard()],»\r\n  test: {},\r\n};\r\n`],
  ['a plain Jest config', 'jest.config.js', `module.exports = {«\n  preset: 'loopguard',»\n  // preset: 'loopguard',\n  testEnvironment: 'jsdom',\n};`],
  ['a config that is only comments', 'jest.config.ts', `const config: Config = {«\n  preset: 'loopguard',»\n  // bail: 0,\n};\nexport default config;`],
  ['own reporters', 'jest.config.mjs', `export default async () => ({« preset: 'loopguard',» reporters: [['jest-junit', {}]«, ${REPORTER}»] });`],
  ['ts-jest', 'jest.config.cts', `export = {«\n  reporters: ['default', ${REPORTER}],»\n  preset: 'ts-jest',\n  setupFilesAfterEnv: ['./a.ts'«, ${SETUP}»],\n};`],
  ['inline projects', 'jest.config.js', `module.exports = {« reporters: ['default', ${REPORTER}],» projects: [{« setupFilesAfterEnv: [${SETUP}],» displayName: 'a' }, { setupFilesAfterEnv: [«${SETUP}»] }] };`],
  ['a plugin in one project only', 'vite.config.ts', `${IMPORT}\nconst api = { plugins: [loopguard()] };\nexport default {« plugins: [loopguard()],» test: { projects: [api, 'web'] } };`],
  ['a setup file that projects do not inherit', 'vite.config.ts', `«${IMPORT}\n\n»export default {« plugins: [loopguard()],» test: { setupFiles: ['loopguard/vitest'], projects: ['a'] } };`],
  ['projects in variables', 'jest.config.js', `const a = { preset: 'loopguard' }, b = {« setupFilesAfterEnv: [${SETUP}] »}, projects = [a, b];\nmodule.exports = {« reporters: ['default', ${REPORTER}],» projects };`],
  ['next/jest', 'jest.config.js', `const createJestConfig = require('next/jest')();\nconst own = {« preset: 'loopguard' »};\nmodule.exports = createJestConfig(own);`],
  ['JSON with comments', 'jest.config.json', `{«\n  "preset": "loopguard"»\n  // nothing yet\n}`],
  ['package.json', 'package.json', `{\n    "devDependencies": { "loopguard": "1" },\n    "jest": {«\n        "preset": "loopguard",»\n        "verbose": true\n    }\n}\n`],
];

test.each(edits)('only adds text, and only once: %s', (_, file, marked) => {
  const before = marked.replace(/«[^»]*»/g, '');
  const after = marked.replace(/[«»]/g, '');
  expect(plan(file, before)).toMatchObject({ change: { after }, advice: [] });
  expect(plan(file, after)).toEqual({ file, advice: [] });
});

// prettier-ignore
test.each([
  ['vite.config.ts', 'export default { ...base, test: {} };', 'a spread may set plugins'],
  ['vite.config.ts', 'export default { plugins: [], [key]: 1 };', 'a computed key may set plugins'],
  ['vite.config.ts', 'export default build({});', 'build() builds the config'],
  ['vite.config.ts', "export { default } from './other';", 'default is defined elsewhere'],
  ['vite.config.ts', 'export default () => { if (a) return {}; return {}; };', 'does not return exactly one'],
  ['vite.config.ts', 'export default a ? {} : {};', 'not written as an object'],
  ['vite.config.ts', 'const a = b, b = a; export default a;', 'not written as an object'],
  ['vite.config.ts', 'const c = {}; c.plugins = [a()]; export default c;', 'changes the config further down'],
  ['vite.config.ts', 'export default {\n<<<<<<< HEAD\n', 'syntax error'],
  ['vite.config.ts', '', 'does not export exactly one config'],
  ['jest.config.js', "module.exports = {}; module.exports.preset = 'x';", 'changes the config further down'],
  ['jest.config.js', 'let c = {}; c = other; module.exports = c;', 'more than one value'],
  ['jest.config.js', 'module.exports = { ...base };', 'a spread may set preset'],
  ['jest.config.js', "module.exports = { preset: 'ts-jest', setupFilesAfterEnv: files };", 'not written as a list'],
  ['jest.config.json', Buffer.from('\uFEFF{}', 'utf16le'), 'not UTF-8'],
])('leaves %s alone when it is %j', (file, text, reason) => {
  const { change, advice } = plan(file, text);
  expect(change).toBeUndefined();
  expect(advice[0].intro).toContain(reason);
  expect(advice[0].lines.join()).toMatch(/loopguard\/(vitest\/plugin|jest\/setup)/);
});

test.each([
  ['vite.config.ts', "export default { test: { setupFiles: ['loopguard/vitest'] } };"],
  ['vite.config.ts', `${IMPORT} export default build({ ...base, extra: loopguard() });`],
  ['jest.config.js', `module.exports = build({ setupFilesAfterEnv: [${SETUP}] });`],
])('recognises a set-up that the owner wrote in %s', (file, text) => {
  expect(plan(file, text)).toEqual({ file, advice: [] });
});

test('names the Jest projects that have configs of their own', () => {
  const { change, advice, projects } = plan(
    'jest.config.js',
    "module.exports = { preset: 'loopguard', projects: ['a/*', build()] };",
  );
  expect(change).toBeUndefined();
  expect(projects).toEqual(['a/*']);
  expect(advice).toEqual([
    { intro: expect.stringContaining('build()'), lines: [`setupFilesAfterEnv: [${SETUP}],`] },
  ]);
});

test('one guarded project does not answer for a list that code builds', () => {
  const text = `module.exports = { projects: [{ setupFilesAfterEnv: [${SETUP}] }, {}].filter(Boolean) };`;
  expect(plan('jest.config.js', text).advice).toMatchObject([
    { intro: expect.stringContaining('Make sure') },
  ]);
});

test('does not replace the reporters that an unknown preset may have', () => {
  const { change, advice } = plan('jest.config.js', "module.exports = { preset: '../jest.preset.js' };");
  expect(change.after).toBe(
    `module.exports = { setupFilesAfterEnv: [${SETUP}], preset: '../jest.preset.js' };`,
  );
  expect(advice).toMatchObject([{ optional: true, lines: [`reporters: ['default', ${REPORTER}],`] }]);
});

test('keeps the bytes of a legacy code page', () => {
  const { change } = plan('jest.config.js', Buffer.from('// café\nmodule.exports = {};', 'latin1'));
  expect(Buffer.from(change.after, change.encoding)).toEqual(
    Buffer.from("// café\nmodule.exports = { preset: 'loopguard' };", 'latin1'),
  );
});

test('any layout of a config keeps its values and comments, and the diff shows all that is added', () => {
  const gap = fc.constantFrom('', ' ', '\n  ', '\r\n\t', ' // ], }\n', ' /* , */ ', ' /* a\n b */\n');
  const tokens = fc
    .tuple(fc.subarray(["'a'", "( 'b' )", "[ 'c' , { } ]"]), fc.boolean())
    .map(([items, comma]) =>
      `{ reporters : [ ${items.join(' , ')} ${comma && items.length ? ',' : ''} ] }`.split(/ +/),
    );
  const evaluate = (text) => new Function('module', `${text}\nreturn module.exports`)({});
  const comments = (text) => text.match(/\/\/.*|\/\*[^]*?\*\//g);

  fc.assert(
    fc.property(tokens, fc.array(gap, { minLength: 30, maxLength: 30 }), (words, gaps) => {
      const before = `module.exports = ${words.map((word, index) => word + gaps[index]).join('')};`;
      const { change } = plan('jest.config.js', before);
      expect(evaluate(change.after)).toEqual({
        preset: 'loopguard',
        reporters: [...evaluate(before).reporters, 'loopguard/jest/reporter'],
      });
      expect(comments(change.after)).toEqual(comments(before));
      const added = showChange(change, pc.createColors(false)).filter((line) => line.startsWith('+'));
      expect(added.join()).toMatch(/preset: 'loopguard'.*loopguard\/jest\/reporter/);
    }),
    { seed: 5, numRuns: 500 },
  );
});
