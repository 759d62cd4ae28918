import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { checkSetup, loadOptions, modeFromEnvironment } from '../src/options/load';
import { validateOptions } from '../src/options/validate';
import { folderWith } from './folder';

afterEach(() => vi.unstubAllEnvs());

const optionsIn = (folder) => loadOptions({ projectRoot: folder }).layers.map(({ options }) => options);
const load = (files) => optionsIn(folderWith(files));
const utf16 = (text) => Buffer.from(text, 'utf16le');
const json = '{ "allow": ["src/büro"] }';

test.each([
  ['json', json],
  ['json', `\uFEFF${json}`],
  ['json', utf16(`\uFEFF${json}`)],
  ['json', utf16(`\uFEFF${json}`).swap16()],
  ['json', utf16(json)],
  ['json', '// why\r\n{ "allow": ["src/büro",], /* more */ }'],
  ['cjs', `module.exports = ${json}`],
  ['cjs', utf16(`\uFEFFmodule.exports = ${json}`)],
  ['js', `module.exports = ${json}`],
  ['js', `export default ${json}`],
  ['mjs', `\uFEFFexport default ${json}`],
  ['ts', `const options: object = ${json}; export default options;`],
  ['mts', `import { defineConfig } from 'loopguard'; export default defineConfig(${json});`],
])('a %s config, form %#', (type, contents) => {
  expect(load({ [`loopguard.config.${type}`]: contents })).toEqual([{ allow: ['src/büro'] }]);
});

test.each(['json', 'cjs', 'js', 'mjs', 'ts'])('an empty %s config has no options', (type) => {
  expect(load({ [`loopguard.config.${type}`]: '' })).toEqual([{}]);
});

test('the root is the folder of the nearest config, or else the top-level root', () => {
  const folder = folderWith({
    'package.json': '{ "loopguard": {} }',
    'api/package.json': '{ "devDependencies": { "loopguard": "1" } }',
  });
  expect(loadOptions({ projectRoot: path.join(folder, 'api') }).root).toBe(folder);
  const bare = folderWith({ 'api/a.js': '' });
  expect(loadOptions({ projectRoot: path.join(bare, 'api'), topRoot: bare }).root).toBe(bare);
});

test('extends reads files and packages, the most basic first', () => {
  const layers = load({
    'loopguard.config.json': '{ "extends": ["./shared/base", "rules", "esm-rules"], "stackDepth": 4 }',
    'shared/base.json': '{ "stackDepth": 1 }',
    'node_modules/rules/index.js': 'module.exports = { stackDepth: 2 }',
    'node_modules/esm-rules/package.json': '{ "exports": { "import": "./a.mjs" } }',
    'node_modules/esm-rules/a.mjs': 'export default { stackDepth: 3 }',
  });
  expect(layers.map(({ stackDepth }) => stackDepth)).toEqual([1, 2, 3, 4]);
});

test.each([
  [
    {
      'loopguard.config.json': '{ "extends": "./a.json" }',
      'a.json': '{ "extends": "./loopguard.config.json" }',
    },
    /cycle.*a\.json/,
  ],
  [
    { 'loopguard.config.json': '{}', 'package.json': '{ "loopguard": {} }' },
    /more than one config.*package\.json/,
  ],
  [{ 'loopguard.config.mjs': 'export const allow = []' }, /config\.mjs has no default export/],
  [{ 'loopguard.config.mjs': 'export default await {}' }, /config\.mjs.*cannot await/s],
  [{ 'loopguard.config.cjs': 'throw new Error("it broke")' }, /config\.cjs: it broke/],
  [{ 'loopguard.config.json': '[]' }, /must be an object, not a list/],
  [{ 'loopguard.config.json': 'null' }, /must be an object, not null/],
])('a config that cannot be used, case %#', (files, message) => expect(() => load(files)).toThrow(message));

const CONFIG = 'loopguard.config.json';

test.each([
  [
    'a wrong type',
    { 'package.json': '{ "loopguard": { "stackDepth": "ten" } }' },
    ['package.json', 'stackDepth', 'number'],
  ],
  [
    'a misspelt api',
    { [CONFIG]: '{ "allow": [{ "api": "fs.readFilSync" }] }' },
    [CONFIG, 'fs.readFilSync', 'fs.readFileSync'],
  ],
  ['broken JSON', { [CONFIG]: '{\n  "mode": "warn"\n  "allow": []\n}' }, [/loopguard\.config\.json.*\b3\b/]],
  [
    'a config that throws',
    { 'loopguard.config.ts': `throw new Error('no settings');` },
    ['loopguard.config.ts', 'no settings'],
  ],
  [
    'two config files',
    { [CONFIG]: '{}', 'loopguard.config.cjs': 'module.exports = {};' },
    [CONFIG, 'loopguard.config.cjs'],
  ],
  [
    'an extends cycle',
    { [CONFIG]: '{ "extends": "./a.json" }', 'a.json': `{ "extends": "./${CONFIG}" }` },
    [CONFIG, 'a.json', 'cycle'],
  ],
  ['a missing extends', { [CONFIG]: '{ "extends": "absent-rules" }' }, [CONFIG, 'absent-rules']],
])('the check before a run names the file and the cause of %s', (_, files, parts) => {
  const projectRoot = folderWith(files);
  for (const part of parts) expect(() => checkSetup({ projectRoot })).toThrow(part);
});

test("the check before a run gives the baseline's source files, each once, unless the guard is off", () => {
  const entries = [{ file: 'src/a.js' }, { file: 'src/a.js' }, { file: 'src\\b.js' }, { package: 'orm' }];
  const baseline = { version: 1, entries: entries.map((entry) => ({ ...entry, api: 'fs.statSync' })) };
  const projectRoot = folderWith({ 'loopguard-baseline.json': JSON.stringify(baseline) });
  const knownFiles = (inline = {}) => checkSetup({ projectRoot, inline }).knownFiles;
  expect(knownFiles()).toEqual(['src/a.js', 'src/b.js'].map((file) => path.join(projectRoot, file)));
  expect(knownFiles({ mode: 'off' })).toEqual([]);
});

test('the check before a run refuses an unknown LOOPGUARD', () => {
  vi.stubEnv('LOOPGUARD', 'wran');
  const projectRoot = folderWith({});
  for (const part of ['LOOPGUARD', 'wran', 'warn']) expect(() => checkSetup({ projectRoot })).toThrow(part);
});

test.each([
  [{ alow: [] }, `unknown key "alow". Did you mean 'allow'?`],
  [{ mode: 'wran' }, `Did you mean 'warn'?`],
  [{ allow: 'src' }, `"allow" must be a list, not 'src'`],
  [{ allow: [/src/] }, '"allow[0]" must be a file glob or an object, not a RegExp'],
  [{ allow: [{ reason: 'later' }] }, '"allow[0]" needs a file, function, package or api'],
  [{ allow: ['fs.statSync'] }, `write { api: 'fs.statSync' }`],
  [{ deny: [{ funtion: 'a' }] }, `unknown key "deny[0].funtion". Did you mean 'function'?`],
  [{ stallMs: '50' }, '"stallMs" must be a number'],
  [{ lag: { warnMs: -1 } }, '"lag.warnMs" must be a number'],
  [{ toString: 1 }, 'unknown key "toString"'],
])('%j is refused', (options, message) => expect(() => validateOptions(options, 'here')).toThrow(message));

test.each(['fs.readFileSnyc', 'fs.readfilesync', 'readFileSync', 'fs.readFile', 'node:fs.readFileSync'])(
  '%s is a slip for fs.readFileSync',
  (api) =>
    expect(() => validateOptions({ allow: [{ api }] }, 'here')).toThrow(`Did you mean 'fs.readFileSync'?`),
);

test.each([
  'custom.read',
  'db.run',
  'sqlite3.run',
  'fs.*',
  'fs.globSync',
  'crypto.argon2Sync',
  'fs.teleportSync',
])('%s is a valid api', (api) =>
  expect(validateOptions({ allow: [{ api }] }, 'here')).toEqual({ allow: [{ api }] }),
);

test('LOOPGUARD takes any case, and refuses anything else', () => {
  vi.stubEnv('LOOPGUARD', ' WARN ');
  expect(modeFromEnvironment()).toBe('warn');
  vi.stubEnv('LOOPGUARD', 'true');
  expect(modeFromEnvironment).toThrow(/LOOPGUARD must be one of .* not 'true'/);
});
