import { fails, passes } from '../../support/scenario';
import { importLook, look, looked } from './shared';

const rules = `{ allow: [{ api: 'zlib.gzipSync' }] }`;
const json = '{ "allow": [{ "api": "zlib.gzipSync" }] }';
const typed = `
  import { defineConfig, type Options } from 'loopguard';
  const options: Options = ${rules};
  export default defineConfig(options);
`;
const source = `import zlib from 'node:zlib';\n${importLook}`;
const tests = { allowed: passes(`zlib.gzipSync('a');`), 'not allowed': fails('look();', looked) };

/** Each of these says the same. */
const forms = {
  TypeScript: { 'loopguard.config.ts': typed },
  '.mts': { 'loopguard.config.mts': typed },
  '.js with export default in a CommonJS package': { 'loopguard.config.js': `export default ${rules};` },
  '.mjs': { 'loopguard.config.mjs': `import 'node:path';\nexport default ${rules};` },
  '.cjs': { 'loopguard.config.cjs': `module.exports = require('loopguard').defineConfig(${rules});` },
  'package.json': { 'package.json': `{ "private": true, "loopguard": ${json} }` },
  'JSON with a byte-order mark, comments and trailing commas': {
    'loopguard.config.json': '\ufeff// rules\r\n{ "allow": [ /* one */ { "api": "zlib.gzipSync", }, ], }\r\n',
  },
  'UTF-16': { 'loopguard.config.json': Buffer.from(`\ufeff${json}`, 'utf16le') },
  'extends, from a package to a big-endian UTF-16 file': {
    'loopguard.config.json': { extends: ['./config/base.js'] },
    'config/base.js': `module.exports = { extends: 'shared-rules', mode: 'fail' };`,
    'node_modules/shared-rules/index.js': `module.exports = { extends: './rules.json', mode: 'off' };`,
    'node_modules/shared-rules/rules.json': Buffer.from(`\ufeff${json}`, 'utf16le').swap16(),
  },
};

const spellings = {
  dotted: `'./src/dotted/a.ts'`,
  backslashed: `'src\\\\backslashed\\\\a.ts'`,
  absolute: `__dirname + '/src/absolute/a.ts'`,
  folder: `'src/folder'`,
  slashed: `'./src/slashed/'`,
  '[id]': `{ file: 'src/[id]/a.ts' }`,
  '.hidden': `'src/*/b.ts'`,
};
const fileOf = (folder) => `src/${folder}/${folder === '.hidden' ? 'b' : 'a'}`;

export default [
  ...Object.entries(forms).map(([name, files]) => ({
    name: `a config in ${name}`,
    runner: name === 'TypeScript' ? undefined : 'either',
    // The core's own tests read each form too.
    matrixOnly: name !== 'TypeScript' && name !== 'package.json',
    files: { ...look, ...files },
    source,
    tests,
  })),
  {
    name: 'an empty config file',
    runner: 'either',
    matrixOnly: true,
    files: { ...look, 'loopguard.config.json': '' },
    source,
    tests: { 'gives the defaults': fails('look();', looked) },
  },
  {
    name: 'spellings of a path',
    runner: 'either',
    files: {
      ...look,
      ...Object.fromEntries(
        Object.keys(spellings).map((folder) => [
          `${fileOf(folder)}.ts`,
          look['src/look.ts'].replace(' // @look', ''),
        ]),
      ),
      'loopguard.config.cjs': `module.exports = { allow: [${Object.values(spellings).join(', ')}] };`,
    },
    source,
    tests: {
      ...Object.fromEntries(
        Object.keys(spellings).map((folder) => [
          folder,
          passes(`(await import('../${fileOf(folder)}')).look();`),
        ]),
      ),
      'no spelling': fails('look();', looked),
    },
  },
  {
    name: 'a monorepo whose config sits above the package',
    cwd: 'packages/api',
    files: {
      'loopguard.config.json': { allow: ['packages/api/src/legacy.ts'] },
      'packages/api/package.json': { name: 'api' },
      'packages/api/src/look.ts': look['src/look.ts'],
      'packages/api/src/legacy.ts': look['src/look.ts'].replace(' // @look', ''),
      'packages/tools/package.json': { name: 'linked-tools' },
      'packages/tools/index.cjs': `exports.list = () => require('fs').readdirSync('.'); // @sibling`,
    },
    links: { 'node_modules/linked-tools': 'packages/tools' },
    source: `${importLook}\nimport * as legacy from '../src/legacy';\nimport tools from 'linked-tools/index.cjs';`,
    tests: {
      'paths are relative to the config': fails('look();', looked),
      'and so are rules': passes('legacy.look();'),
      'a linked workspace is project code': fails('tools.list();', { api: 'fs.readdirSync', at: 'sibling' }),
    },
  },
];
