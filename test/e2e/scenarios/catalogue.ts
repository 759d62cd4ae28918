import { fails, passes } from '../../support/scenario';
import { databaseScenario } from './shared';

/** A call for each `api`, as it is written after the imports below. */
const calls = {
  'child_process.execSync': `cp.execSync('exit 0')`,
  'child_process.execFileSync': `cp.execFileSync(process.execPath, ['-v'])`,
  'child_process.spawnSync': `cp.spawnSync(process.execPath, ['-v'])`,
  'Atomics.wait': `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)`,
  'crypto.pbkdf2Sync': `crypto.pbkdf2Sync('a', 'b', 1, 8, 'sha256')`,
  'crypto.scryptSync': `crypto.scryptSync('a', 'b', 8, { N: 2 })`,
  'crypto.generateKeyPairSync': `crypto.generateKeyPairSync('ed25519')`,
  'crypto.generatePrimeSync': `crypto.generatePrimeSync(16)`,
  'crypto.checkPrimeSync': `crypto.checkPrimeSync(Buffer.from([7]))`,
  'crypto.hkdfSync': `crypto.hkdfSync('sha256', 'a', 'b', 'c', 8)`,
  'crypto.createDiffieHellman': `crypto.createDiffieHellman(prime)`,
  'crypto.DiffieHellman': `new crypto.DiffieHellman(prime)`,
  'crypto.getDiffieHellman': `crypto.getDiffieHellman('modp1')`,
  'process.report.getReport': `process.report.getReport()`,
  'process.loadEnvFile': `process.loadEnvFile('catalogue.env')`,
  'fs.writeFileSync': `fs.writeFileSync('catalogue.txt', 'a')`,
  'fs.readdirSync': `fs.readdirSync('src')`,
  'fs.mkdirSync': `fs.mkdirSync('catalogue/a', { recursive: true })`,
  'fs.Dir.readSync': `folder.readSync()`,
  'fs.statSync': `fs.statSync('src')`,
  'fs.existsSync': `fs.existsSync('src')`,
  'fs.accessSync': `fs.accessSync('src')`,
  'fs.realpathSync': `fs.realpathSync('src')`,
  'fs.realpathSync.native': `fs.realpathSync.native('src')`,
  'zlib.gzipSync': `zlib.gzipSync('a')`,
  'zlib.brotliCompressSync': `zlib.brotliCompressSync('a')`,
};
const markerOf = (api) => api.replaceAll('.', '-');
const one = /\b1 blocking call\b/;

export default ({ nodeMajor, traits }) => [
  {
    name: 'the catalogue',
    files: {
      'catalogue.env': 'CATALOGUE=1\n',
      'src/catalogue.ts': [
        `import cp from 'node:child_process';`,
        ...['crypto', 'fs', 'zlib'].map((name) => `import ${name} from 'node:${name}';`),
        `const prime = crypto.getDiffieHellman('modp14').getPrime();`,
        `export const folder = fs.opendirSync('src');`,
        'export const call = {',
        ...Object.entries(calls).map(([api, code]) => `  '${api}': () => ${code}, // @${markerOf(api)}`),
        '};',
      ].join('\n'),
    },
    source: `
      import fs from 'node:fs';
      import zlib from 'node:zlib';
      import { execSync, spawnSync } from 'node:child_process';
      import { call, folder } from '../src/catalogue';

      const repeat = (times: number, api: string) => Array.from({ length: times }, () => call[api]());
      afterAll(() => folder.close());
    `,
    tests: {
      ...Object.fromEntries(
        Object.keys(calls)
          // Node has no loadEnvFile in a worker thread.
          .filter((api) => !(traits.thread && api === 'process.loadEnvFile'))
          .map((api) => [api, fails(`call['${api}']();`, { api, at: markerOf(api), has: [one] })]),
      ),
      'a standard group is quick': passes(`(await import('node:crypto')).getDiffieHellman('modp14');`),
      'nine looks are low': fails(`repeat(9, 'fs.statSync');`, { has: ['severity: low', '×9'] }),
      'ten looks are medium': fails(`repeat(10, 'fs.statSync');`, { has: ['severity: medium', '×10'] }),
      'five writes are high': fails(`repeat(5, 'fs.writeFileSync');`, { has: ['severity: high'] }),
      'one program is high': fails(`call['child_process.execSync']();`, { has: ['severity: high'] }),
      'only the outer of nested calls': fails(`fs.appendFileSync('catalogue.txt', Buffer.from('a'));`, {
        api: 'fs.appendFileSync',
        has: [one],
        lacks: ['fs.writeFileSync', 'fs.openSync', 'fs.writeSync'],
      }),
      "a user's callback inside a wrapped call": fails(
        `fs.cpSync('catalogue.env', 'catalogue.copy', { filter: () => !!zlib.deflateSync('a') });`,
        { api: ['fs.cpSync', 'zlib.deflateSync'], has: ['2 blocking calls'] },
      ),
      'Atomics.wait with a timeout of 0': passes(
        `expect(Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0)).toBe('timed-out');`,
      ),
      'wrappers look like the originals': passes(`
        expect([fs.readFileSync.name, fs.readFileSync.length]).toEqual(['readFileSync', 2]);
        expect([execSync.name, spawnSync.name, Atomics.wait.name]).toEqual(['execSync', 'spawnSync', 'wait']);
        expect(Atomics.wait.length).toBe(4);
        expect(fs.realpathSync.native).toEqual(expect.any(Function));
      `),
      'results and errors go through unchanged': fails(
        `
        expect(fs.readFileSync('catalogue.env', 'utf8')).toBe('CATALOGUE=1\\n');
        expect(() => fs.readFileSync('absent')).toThrow(expect.objectContaining({ code: 'ENOENT' }));
        `,
        { api: 'fs.readFileSync', has: ['2 blocking calls'], lacks: [/expected/i] },
      ),
    },
  },
  {
    ...databaseScenario('sqlite', `import { DatabaseSync as Database } from 'node:sqlite';`),
    when: nodeMajor >= 22 && !traits.dom,
  },
];
