import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { pathOfScript, realPath } from '../src/support/paths';
import { folderWith } from './folder';

test.each([
  ['c:/app/src/a.ts', 'C:\\app\\src\\a.ts'],
  ['C:\\app/src\\..\\a.ts', 'C:\\app\\a.ts'],
  ['\\\\?\\c:\\app\\a.ts', 'C:\\app\\a.ts'],
  ['\\\\?\\UNC\\server\\share\\a.ts', '\\\\server\\share\\a.ts'],
  ['\\\\server\\share/a.ts', '\\\\server\\share\\a.ts'],
])('%s has one spelling, as a path and as a script', (file, spelled) => {
  expect([realPath(file), pathOfScript(file), pathOfScript(`${file}?v=1`)]).toEqual(Array(3).fill(spelled));
});

test.each(['node:fs', 'evalmachine.<anonymous>', '/app/back\\slash.js', 'data:text/javascript,1', ''])(
  'the script name "%s" stays as it is',
  (name) => expect(pathOfScript(name)).toBe(name),
);

test('a URL gives its path, without the query', () => {
  const file = path.resolve('my app/büro.js');
  expect(pathOfScript(`${pathToFileURL(file)}?t=1`)).toBe(file);
});

test('links are followed as far as the path exists', () => {
  const dir = folderWith({ 'real/a.js': '' });
  fs.symlinkSync(path.join(dir, 'real'), path.join(dir, 'link'), 'junction');
  expect(realPath(path.join(dir, 'link/not/yet.js'))).toBe(path.join(dir, 'real/not/yet.js'));
});
