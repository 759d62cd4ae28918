import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { isEsModule } from '../src/patch/manifests';
import { folderWith } from './folder';

const MANIFESTS = {
  'package.json': '{ "type": "module" }',
  'node_modules/dual/package.json': '{ "type": "module" }',
  'node_modules/dual/dist/cjs/package.json': '{ "type": "commonjs" }',
  'node_modules/@old/plain/package.json': '{}',
};

test.each([
  ['node_modules/dual/dist/esm/server/mcp.js', true],
  ['node_modules/dual/dist/cjs/server/mcp.js', false],
  ['node_modules/dual/index.cjs', false],
  ['node_modules/@old/plain/index.js', false],
  ['node_modules/@old/plain/index.mjs', true],
  ['node_modules/no-manifest/index.js', false],
])('whether %s is an ES module: %s', (file, expected) => {
  const script = path.join(folderWith(MANIFESTS), file);
  expect([script, pathToFileURL(script).href].map(isEsModule)).toEqual([expected, expected]);
});
