import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileMatcher, nameMatcher, normalizeGlob } from '../src/support/globs';
import { packageOf, pathOfScript, relativeTo } from '../src/support/paths';

const seeded = { seed: 20261221 };
const name = fc.oneof(
  fc.stringMatching(/^[a-z][a-z0-9_-]{0,6}$/),
  fc.constantFrom(
    '[id]',
    '(auth)',
    'my app',
    'büro',
    '项目',
    '@scope',
    '+page',
    '.hidden',
    '[...all]',
    'a|b',
  ),
);
const parts = fc.array(name, { minLength: 2, maxLength: 5 });

test.each([
  ['/home/me/app', '/'],
  ['C:\\Users\\me\\app', '\\'],
])('every spelling of a path under %s matches it, and not its neighbour', (root, separator) => {
  fc.assert(
    fc.property(parts, (names) => {
      const file = `${names.join('/')}.ts`;
      const folder = names.slice(0, -1).join('/');
      const absolute = [root, ...file.split('/')].join(separator);
      const spellings = [
        file,
        `./${file}`,
        file.replaceAll('/', '\\'),
        absolute,
        `x/../${file}`,
        file.normalize('NFD'),
      ];
      const folders = [
        folder,
        `${folder}/`,
        `./${folder}`,
        `${folder}/**`,
        `${folder}/*.ts`,
        `${folder}\\**\\*.ts`,
      ];
      for (const spelling of [...spellings, ...folders]) {
        expect(fileMatcher(spelling, root)(file), spelling).toBe(true);
        expect(fileMatcher(spelling, root)(`${folder}X/${names.at(-1)}.ts`), spelling).toBe(false);
      }
      expect(relativeTo(root, absolute)).toBe(file);
    }),
    seeded,
  );
});

test('normalizing twice changes nothing', () => {
  const piece = fc.oneof(name, fc.constantFrom('.', '..', '**', '*.ts'));
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1 }), fc.constantFrom('/', '\\', '//'), (pieces, separator) => {
      const once = normalizeGlob(pieces.join(separator), '/app');
      expect(normalizeGlob(once, '/app')).toBe(once);
    }),
    seeded,
  );
});

test.each([
  ['src/*', 'src/a.ts', true],
  ['src/*', 'src/deep/a.ts', false],
  ['packages/*/src', 'packages/api/src/deep/a.ts', true],
  ['src/**/*.{js,ts}', 'src/a.js', true],
  ['**/*.ts', '../linked/a.ts', true],
  ['{src,lib/deep}/*.ts', 'lib/deep/a.ts', true],
  ['src/{a/b,c}.ts', 'src/c.ts', true],
  ['src/**', 'src', true],
  ['src/old*/**', 'lib/older/a.ts', false],
  ['.', 'src/a.ts', true],
  ['<rootDir>/src', 'src/a.ts', true],
  [['src', '!src/new'], 'src/new/a.ts', false],
  [['!src/new'], 'src/old.ts', true],
  ['c:/app/src', 'src/a.ts', true],
])('%j against %s gives %s', (glob, file, expected) => {
  expect(fileMatcher(glob, String(glob).startsWith('c:') ? 'C:\\app' : '/app')(file)).toBe(expected);
});

test('in a name, only * is special', () => {
  const text = fc.string({ minLength: 1 }).filter((each) => !/[*!]/.test(each));
  fc.assert(
    fc.property(text, text, (head, tail) => {
      expect(nameMatcher(head)(head)).toBe(true);
      expect(nameMatcher(head)(head + tail)).toBe(false);
      expect(nameMatcher(`${head}*`)(head + tail)).toBe(true);
      expect(nameMatcher(`${head}*${tail}`)(head + tail.slice(1))).toBe(false);
    }),
    seeded,
  );
});

test.each([
  ['node_modules/express/lib/view.js', { name: 'express', file: 'lib/view.js' }],
  ['node_modules/.pnpm/@a+b@1.0.0/node_modules/@a/b/index.js', { name: '@a/b', file: 'index.js' }],
  ['src/my_node_modules/a/b.js', undefined],
])('the package of %s', (file, expected) => expect(packageOf(file)).toEqual(expected));

test('a script is known by its path, without a query', () => {
  expect(pathOfScript('file:///my%20app/a.mjs?v=1')).toBe('/my app/a.mjs');
  expect(pathOfScript('/app/a.ts?import')).toBe('/app/a.ts');
});
