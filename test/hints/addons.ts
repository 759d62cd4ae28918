// Hints for the libraries that only the matrix installs.
import type { Proof } from './proof';
import { quickQueryHint, sqliteProofs } from './sqlite';

const sodium = (specifier: string): Proof[] =>
  ['crypto_pwhash', 'crypto_pwhash_scryptsalsa208sha256'].flatMap((family) => {
    const top = `
      const sodium = require('${specifier}'), password = Buffer.from('a');
      const limits = [sodium.${family}_OPSLIMIT_MIN, sodium.${family}_MEMLIMIT_MIN];
      const [key, salt, made, stored] = [16, sodium.${family}_SALTBYTES, ...Array(2).fill(sodium.${family}_STRBYTES)].map((size) => Buffer.alloc(size));
      sodium.${family}_str(stored, password, ...limits);`;
    const algorithm = family === 'crypto_pwhash' ? ', sodium.crypto_pwhash_ALG_DEFAULT' : '';
    return [
      [family, `key, password, salt, ...limits${algorithm}`, '() => key'],
      [`${family}_str`, 'made, password, ...limits', `() => sodium.${family}_str_verify(made, password)`],
      [`${family}_str_verify`, 'stored, password', '(isRight) => isRight'],
    ].map(([name, args, pick]) => ({
      ...{ api: `sodium-native.${name}`, title: `of ${specifier}`, top, pick },
      hint: `use await util.promisify(sodium.${name}_async)(…)`,
      blocking: `sodium.${name}(${args})`,
      fixes: { promisified: `await util.promisify(sodium.${name}_async)(${args})` },
    }));
  });

const PBKDF2 = "key, Buffer.from('a'), Buffer.alloc(16), 1000, 32";
const pbkdf2 = (specifier: string): Proof => ({
  api: 'sodium-native.extension_pbkdf2_sha512',
  title: `of ${specifier}`,
  hint: 'use await util.promisify(sodium.extension_pbkdf2_sha512_async)(…)',
  top: `const sodium = require('${specifier}'), key = Buffer.alloc(32);`,
  blocking: `sodium.extension_pbkdf2_sha512(${PBKDF2})`,
  fixes: { promisified: `await util.promisify(sodium.extension_pbkdf2_sha512_async)(${PBKDF2})` },
  pick: '() => key',
});

// A replica would need a server. Both forms refuse a local database in the same words.
const replication = ['sync', 'syncUntil'].map((name): Proof => {
  const run = `await (async () => database.${name}(1))().catch(({ message }) => message)`;
  return {
    api: `libsql.${name}`,
    hint: `use await database.${name}, on a Database from libsql/promise`,
    top: "let database = new (require('libsql'))(':memory:');",
    blocking: run,
    fixes: { promise: { top: "database = new (require('libsql/promise'))(':memory:', {});", run } },
  };
});

const lmdb = [
  ['putSync', 'put', "'b', 2"],
  ['removeSync', 'remove', "'a'"],
  ['clearSync', 'clearAsync', ''],
  ['dropSync', 'drop', ''],
  ['transactionSync', 'transaction', "() => { db.put('b', 2); }"],
].map(([name, twin, args]): Proof => ({
  api: `lmdb.${name}`,
  hint: `use await db.${twin}`,
  top: `const root = require('lmdb').open({ path: at('../store') }), db = root.openDB({ name: 'table' });
      db.putSync('a', 1);`,
  blocking: `db.${name}(${args})`,
  fixes: { twin: `await db.${twin}(${args})` },
  pick: "() => [...root.openDB({ name: 'table' }).getRange()]",
}));

const SVG = `const { Resvg, renderAsync } = require('@resvg/resvg-js');
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"><rect width="2" height="2"/></svg>';
  const options = { font: { loadSystemFonts: false } };`;

const resvg: Proof[] = [
  {
    api: '@resvg/resvg-js.render',
    hint: 'use await renderAsync(svg, options) from @resvg/resvg-js',
    top: SVG,
    blocking: 'new Resvg(svg, options).render().pixels',
    fixes: { renderAsync: '(await renderAsync(svg, options)).pixels' },
  },
  {
    api: '@resvg/resvg-js.asPng',
    hint: 'it has no asynchronous form: render and encode the image in a worker thread',
    top: SVG,
    blocking: '(await renderAsync(svg, options)).asPng()',
    fixes: {
      'in a worker': `await inWorker(() => { ${SVG} return new Resvg(svg, options).render().asPng(); })`,
    },
    pick: '(bytes) => Buffer.from(bytes)',
  },
];

/** Each row has a function, its hint, the call and the fix. */
const onCanvas = (library: string, rows: string[][]): Proof[] =>
  rows.map(([name, hint, blocking, fix]) => ({
    ...{ api: `${library}.${name}`, hint, blocking, fixes: { fix } },
    top: `const canvas = require('${library}').createCanvas(4, 4);
      canvas.getContext('2d').fillRect(0, 0, 2, 2);
      const withCallback = (start) => util.promisify(start)();`,
    pick: '(value) => (typeof value === "object" ? Buffer.from(value) : value)',
  }));

const GIF = `() => {
  const encoder = new (require('@napi-rs/canvas').GifEncoder)(1, 1);
  encoder.addFrame(new Uint8Array(4), 1, 1);
  return encoder.finish();
}`;
const FIRST = 'a callback as its first argument';

// prettier-ignore
const canvases = [
  ...onCanvas('@napi-rs/canvas', [
    ['toBuffer', "use await canvas.encode, which takes 'png' in place of 'image/png'", "canvas.toBuffer('image/png')", "await canvas.encode('png')"],
    ['encodeSync', 'use await canvas.encode', "canvas.encodeSync('png')", "await canvas.encode('png')"],
    ['savePng', "use await canvas.encode('png'), and write the result with await fs.promises.writeFile",
      "canvas.savePng(at('a.png'))", "await fs.promises.writeFile(at('a.png'), await canvas.encode('png'))"],
    ['toDataURL', 'use await canvas.toDataURLAsync', 'canvas.toDataURL()', 'await canvas.toDataURLAsync()'],
    ['finish', 'it has no asynchronous form: make the whole GIF in a worker thread', `(${GIF})()`, `await inWorker(${GIF})`],
  ]),
  ...onCanvas('canvas', [
    ['toBuffer', `give canvas.toBuffer ${FIRST}`, "canvas.toBuffer('image/png')", "await withCallback((done) => canvas.toBuffer(done, 'image/png'))"],
    ['toDataURL', 'give canvas.toDataURL a callback as its last argument',
      "canvas.toDataURL('image/png')", "await withCallback((done) => canvas.toDataURL('image/png', done))"],
    ...['PNG', 'JPEG'].map((format) => [`create${format}Stream`, `the stream encodes on the main thread: use canvas.toBuffer, with ${FIRST}`,
      `Buffer.concat(await canvas.create${format}Stream().toArray())`,
      `await withCallback((done) => canvas.toBuffer(done, 'image/${format.toLowerCase()}'))`]),
  ]),
];

const query = "(await client.execute('select 1 as one')).rows[0].one";

export const ADDONS: Proof[] = [
  ...['sodium-native', 'sodium-native5'].flatMap((specifier) => [...sodium(specifier), pbkdf2(specifier)]),
  ...sqliteProofs('libsql', "require('libsql')"),
  ...replication,
  {
    api: 'libsql.all',
    title: 'behind a client that gives promises',
    hint: `@libsql/client runs SQLite on the main thread: ${quickQueryHint('libsql')}`,
    top: "const client = require('@libsql/client').createClient({ url: ':memory:' });",
    blocking: query,
    fixes: { allowed: { run: query, allow: true } },
  },
  ...lmdb,
  ...resvg,
  ...canvases,
  {
    api: 'snappy.compressSync',
    title: 'which no row names',
    hint: 'use snappy.compress, its asynchronous twin, and wait for its promise or callback',
    top: "const snappy = require('snappy');",
    blocking: "snappy.compressSync('text')",
    fixes: { twin: "await snappy.compress('text')" },
  },
];

export const COMPILED: Proof[] = [
  ...sqliteProofs('better-sqlite3', "require('better-sqlite3')"),
  {
    api: 'deasync.run',
    hint: 'remove deasync, and use await util.promisify(fn)(…) on the function that it wraps',
    top: "const deasync = require('deasync'), fn = (n, done) => setTimeout(done, 5, null, n * 2);",
    blocking: 'deasync(fn)(21)',
    fixes: { promisified: 'await util.promisify(fn)(21)' },
  },
];
