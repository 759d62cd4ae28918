import { ormScenario } from '../../e2e/scenarios/queries';
import { databaseScenario } from '../../e2e/scenarios/shared';
import { fails, passes } from '../../support/scenario';
import { compileAddon } from '../compile-addon';

const once = /\b1 blocking call\b/;

/** `blocking` gives each function's call and a part of its hint. `quiet` has the bodies of tests that pass. */
function library(name, { head, files, blocking, quiet, title = name }) {
  const markerOf = (key) => `${title}-${key}`.replace(/\W/g, '-');
  const calls = Object.entries(blocking).map(([key, [code, hint]]) => [
    key,
    fails(`${code}; // @${markerOf(key)}`, { api: `${name}.${key}`, at: markerOf(key), has: [once, hint] }),
  ]);
  const others = Object.entries(quiet).map(([key, body]) => [key, passes(body)]);
  return { name: `addon ${title}`, files, source: head, tests: Object.fromEntries([...calls, ...others]) };
}

const sodium = (specifier) =>
  library('sodium-native', {
    title: specifier,
    head: `
      import sodium from '${specifier}';
      const limits = [sodium.crypto_pwhash_OPSLIMIT_MIN, sodium.crypto_pwhash_MEMLIMIT_MIN];
      const [out, password] = [Buffer.alloc(sodium.crypto_pwhash_STRBYTES), Buffer.from('a')];
    `,
    blocking: {
      crypto_pwhash_str: ['sodium.crypto_pwhash_str(out, password, ...limits)', 'crypto_pwhash_str_async'],
      crypto_pwhash_str_verify: ['sodium.crypto_pwhash_str_verify(out, password)', 'str_verify_async'],
    },
    quiet: {
      'the twin':
        'await new Promise((resolve) => sodium.crypto_pwhash_str_async(out, password, ...limits, resolve));',
      'a quick hash': 'sodium.crypto_generichash(Buffer.alloc(32), password);',
    },
  });

const withMarks = `
  import { markBlocking, measureBlocking } from 'loopguard';
  async function apisOf(object, method, work, when) {
    const undo = markBlocking(object, method, { api: 'mine', when });
    const { findings } = await measureBlocking(work).finally(undo);
    return findings.map(({ api, count }) => [api, count]);
  }
`;
const isMine = (args) => `expect(await apisOf(${args})).toEqual([['mine', 1]]);`;

export default () => [
  library('bcrypt', {
    head: `
      import path from 'node:path';
      import bcrypt, { hashSync } from 'bcrypt';
      ${withMarks}
      const stored = hashSync('a', 4);
      const binding = require('node-gyp-build')(path.dirname(require.resolve('bcrypt')));
    `,
    blocking: {
      hashSync: [`hashSync('a', 4)`, /await bcrypt\.hash\b/],
      compareSync: [`bcrypt.compareSync('a', stored)`, /await bcrypt\.compare\b/],
    },
    quiet: {
      'the twins': `expect(await bcrypt.compare('a', await bcrypt.hash('a', bcrypt.genSaltSync(4)))).toBe(true);`,
      marked: isMine(`bcrypt, 'hashSync', () => hashSync('a', 4)`),
      'marked beneath': isMine(`binding, 'encrypt_sync', () => hashSync('a', 4)`),
    },
  }),
  sodium('sodium-native'),
  sodium('sodium-native5'),
  databaseScenario('libsql', `import Database from 'libsql';`),
  ormScenario('libsql', `import Database from 'libsql';`),
  library('libsql', {
    title: 'libsql with promises',
    head: `
      import { createClient } from '@libsql/client';
      import Database from 'libsql/promise';
      const [client, database] = [createClient({ url: ':memory:' }), new Database(':memory:', {})];
    `,
    blocking: {
      all: [`await client.execute('select 1')`, '@libsql/client runs SQLite on the main thread'],
      get: [`(await database.prepare('select 1')).get()`, 'select ?'],
    },
    quiet: {
      'the twins': `
        await database.exec('create table t (a)');
        expect(await (await database.prepare('select 1 as one')).all()).toEqual([{ one: 1 }]);
      `,
    },
  }),
  library('lmdb', {
    head: `
      import fs from 'node:fs';
      import { open } from 'lmdb';
      const root = open({ path: 'lmdb-data' });
      const [table, cached] = [root.openDB({ name: 'a' }), root.openDB({ name: 'b', cache: true })];
      const shared = root.openDB({ name: 'c', sharedStructuresKey: Symbol.for('structures') });
      afterAll(() => root.close());
    `,
    blocking: {
      putSync: [`cached.putSync('a', 1)`, /await db\.put\b/],
      removeSync: [`table.removeSync('a')`, /await db\.remove\b/],
      clearSync: ['table.clearSync()', 'clearAsync'],
      transactionSync: [`root.transactionSync(() => table.putSync('a', 1))`, /await db\.transaction\b/],
      dropSync: [`root.openDB({ name: 'd' }).dropSync()`, /await db\.drop\b/],
    },
    quiet: {
      'the twins': `
        await shared.put('a', { shape: 1 });
        await table.transaction(() => table.putSync('b', 2));
        expect(table.get('b')).toBe(2);
        await table.remove('b');
        await table.clearAsync();
        await root.openDB({ name: 'e' }).drop();
      `,
    },
  }),
  library('@resvg/resvg-js', {
    head: `
      import { renderAsync, Resvg } from '@resvg/resvg-js';
      const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>';
      const options = { font: { loadSystemFonts: false } };
      const image = new Resvg(svg, options).render();
    `,
    blocking: {
      render: ['new Resvg(svg, options).render()', 'renderAsync'],
      asPng: ['image.asPng()', 'worker thread'],
    },
    quiet: { 'the twin': 'expect((await renderAsync(svg, options)).width).toBe(4);' },
  }),
  library('@napi-rs/canvas', {
    head: `import { createCanvas } from '@napi-rs/canvas';\nconst canvas = createCanvas(4, 4);`,
    blocking: {
      toBuffer: [`canvas.toBuffer('image/png')`, /await canvas\.encode\b/],
      encodeSync: [`canvas.encodeSync('png')`, /await canvas\.encode\b/],
      toDataURL: ['canvas.toDataURL()', 'toDataURLAsync'],
    },
    quiet: {
      'the twins': `
        canvas.getContext('2d').fillRect(0, 0, 2, 2);
        await Promise.all([canvas.encode('png'), canvas.toDataURLAsync(), canvas.convertToBlob()]);
      `,
    },
  }),
  library('canvas', {
    title: 'node-canvas',
    head: `import { Canvas, createCanvas } from 'canvas';\n${withMarks}\nconst canvas = createCanvas(4, 4);`,
    blocking: {
      toBuffer: ['canvas.toBuffer()', 'a callback'],
      toDataURL: ['canvas.toDataURL()', 'a callback'],
    },
    quiet: {
      'with a callback': `
        await new Promise((resolve) => canvas.toBuffer(resolve));
        await new Promise((resolve) => canvas.toDataURL('image/png', resolve));
      `,
      'raw pixels': `expect(canvas.toBuffer('raw')).toHaveLength(64);`,
      'marked beneath': isMine(`Canvas.prototype, 'toBuffer', () => canvas.toDataURL()`),
      'its stream, which encodes on the main thread': `
        const { findings } = await measureBlocking(() => canvas.createPNGStream().toArray());
        expect(findings.map(({ api }) => api)).toEqual(['canvas.createPNGStream']);
      `,
    },
  }),

  // No row names these. Each has its addon in a package for one platform.
  library('snappy', {
    head: `import snappy, { compressSync } from 'snappy';\n${withMarks}`,
    blocking: { compressSync: [`compressSync('a')`, /snappy\.compress\b/] },
    quiet: {
      'the twins': `expect(String(await snappy.uncompress(await snappy.compress('a')))).toBe('a');`,
      marked: isMine(`snappy, 'compressSync', () => compressSync('a')`),
    },
  }),
  library('@napi-rs/image', {
    head: `
      import { Transformer } from '@napi-rs/image';
      const image = () => Transformer.fromRgbaPixels(Buffer.alloc(4), 1, 1);
    `,
    blocking: { pngSync: ['image().pngSync()', /@napi-rs\/image\.png\b/] },
    quiet: {
      'the twin':
        'expect(await image().invert().png()).toBeDefined(); expect(image()).toBeInstanceOf(Transformer);',
    },
  }),
  library('odd-addon', {
    files: {
      'node_modules/odd-addon/odd.node': compileAddon('odd-addon.cc'),
      'node_modules/odd-addon/index.js': `
        const addon = require('./odd.node');
        exports.addon = addon;
        [exports.check, exports.checkSync] = [addon.verify, addon.verifySync];
        exports.zip = () => addon.pack();
        exports.zipSync = () => addon.pack_sync();
      `,
    },
    head: `import odd from 'odd-addon';\n${withMarks}`,
    blocking: {
      pack_sync: ['odd.addon.pack_sync()', /odd-addon\.pack\b/],
      verifySync: ['odd.addon.verifySync()', /odd-addon\.verify\b/],
      checkSync: ['odd.checkSync()', /odd-addon\.check\b/],
      zipSync: ['odd.zipSync()', /odd-addon\.zip\b/],
      drawSync: ['new odd.addon.Image().drawSync()', /odd-addon\.draw\b/],
    },
    quiet: {
      'the twins': 'expect([odd.zip(), odd.check(), new odd.addon.Image().draw()]).toEqual([1, 1, 1]);',
      'a function with no twin': 'expect(odd.addon.aloneSync()).toBe(1);',
      'its exports look as before': `
        expect(Object.keys(odd.addon)).toEqual(['pack', 'pack_sync', 'verify', 'verifySync', 'aloneSync', 'Image']);
        expect(Object.getOwnPropertyDescriptor(odd.addon, 'pack_sync').writable).toBe(false);
      `,
      marked: isMine(`odd, 'zipSync', () => odd.zipSync()`),
      'marked with a condition': `expect(await apisOf(odd, 'zipSync', () => odd.zipSync(), () => false)).toEqual([]);`,
    },
  }),
];
