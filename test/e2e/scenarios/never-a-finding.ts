import { fails, passes } from '../../support/scenario';

const readsAtLoad = `
  import fs from 'node:fs';
  const read = () => fs.readFileSync('package.json', 'utf8'); // @read
  export const manifest = read();
  export const again = () => read();
`;
const cjsReadsAtLoad = `module.exports = require('fs').readFileSync('package.json', 'utf8');`;

export default ({ runner, mock, traits }) => [
  {
    name: 'loading a module',
    files: {
      'src/load/typescript.ts': readsAtLoad,
      'src/load/common.cjs': cjsReadsAtLoad,
      'src/load/data.json': { a: 1 },
      'src/load/deep.cjs': `
        const dive = (depth) => (depth ? dive(depth - 1) + '' : require('fs').readFileSync('package.json'));
        module.exports = dive(300);
      `,
      'src/load/lazy.cjs': `
        exports.load = (name) => require(name);
        exports.resolve = (name) => require.resolve(name);
      `,
      'src/load/mocked.ts': 'export const text = "real";',
      'src/load/actual.ts': readsAtLoad.replace(' // @read', ''),
      'src/load/class.ts': `
        import fs from 'node:fs';
        export class Settings {
          static text = fs.readFileSync('package.json', 'utf8');
        }
        export const sizes = ['package.json'].map((file) => fs.statSync(file).size);
      `,
      'node_modules/reads-at-load/index.js': cjsReadsAtLoad,
      'node_modules/esm-at-load/package.json': { name: 'esm-at-load', type: 'module', main: 'index.js' },
      'node_modules/esm-at-load/index.js': readsAtLoad.replace(' // @read', ''),
    },
    source: `
      import fs from 'node:fs';
      import lazy from '../src/load/lazy.cjs';

      const early = fs.readFileSync('package.json', 'utf8');
      describe('a suite', () => {
        const listed = fs.readdirSync('src');
        test('top-level and describe code', () => expect([early, listed]).toBeTruthy());
      });
    `,
    tests: {
      'top-level and describe code': passes(),
      'import()': passes(`expect((await import('../src/load/typescript')).manifest).toContain('private');`),
      'the same function after the load': fails(`(await import('../src/load/typescript')).again();`, {
        api: 'fs.readFileSync',
        at: 'read',
        has: ['1 blocking call'],
      }),
      require: passes(`expect(lazy.load('./common.cjs')).toContain('private');`),
      'require of JSON': passes(`expect(lazy.load('./data.json').a).toBe(1);`),
      'require.resolve': passes(`expect(lazy.resolve('graceful-fs')).toContain('graceful-fs');`),
      'a call 300 frames below the top level': passes(
        `expect(lazy.load('./deep.cjs')).toContain('private');`,
      ),
      'static fields and callbacks': passes(
        `expect((await import('../src/load/class')).sizes).toHaveLength(1);`,
      ),
      'a package': passes(`expect(lazy.load('reads-at-load')).toContain('private');`),
      'a large package': passes(`expect((await import('ejs')).default.render('<%= 1 %>')).toBe('1');`),
      ...((runner === 'vitest' || traits.nativeEsm) && {
        'an ES module package': passes(
          `expect((await import('esm-at-load')).manifest).toContain('private');`,
        ),
      }),
      ...(!traits.nativeEsm && {
        'a mock factory': passes(`
          ${mock}.doMock('../src/load/mocked', () => ({ text: fs.readFileSync('package.json', 'utf8') }));
          expect((await import('../src/load/mocked')).text).toContain('private');
        `),
        'the actual module of a mock': passes(`
          const actual = await ${mock}.${runner === 'jest' ? 'require' : 'import'}Actual('../src/load/actual');
          expect(actual.manifest).toContain('private');
        `),
        'a load after resetModules': passes(`
          ${mock}.resetModules();
          expect((await import('../src/load/typescript')).manifest).toContain('private');
        `),
      }),
    },
  },
  {
    name: 'work that does not block',
    files: { 'src/quiet/throws.ts': `export const fail = (): never => { throw new Error('expected'); };` },
    source: `
      import cp from 'node:child_process';
      import crypto from 'node:crypto';
      import { once } from 'node:events';
      import fs from 'node:fs';
      import { pipeline } from 'node:stream/promises';
      import { promisify } from 'node:util';
      import { Worker } from 'node:worker_threads';
      import zlib from 'node:zlib';
      import { fail } from '../src/quiet/throws';

      const blockingScript = "require('fs').readFileSync('package.json')";
    `,
    tests: {
      snapshots: passes(`
        expect({ a: 1 }).toMatchSnapshot();
        expect(1).toMatchInlineSnapshot(\`1\`);
        expect(fail).toThrowErrorMatchingSnapshot();
      `),
      ...(runner === 'vitest' && {
        'file snapshots': passes(`await expect('a').toMatchFileSnapshot('./snapshot.txt');`),
      }),
      'source maps': passes(`
        expect.assertions(1);
        try { fail(); } catch (error) { expect(error.stack).toContain('throws.ts'); }
      `),
      'a failed expectation that is caught': passes(`expect(() => expect({ a: 1 }).toEqual({})).toThrow();`),
      console: passes(`
        console.log('log', new Error('logged'));
        console.error('error');
        console.trace('trace');
        console.table([{ a: 1 }]);
      `),
      'descriptors 1 and 2': passes(`
        fs.writeSync(1, '\\n');
        fs.writeSync(2, '\\n');
        fs.writeFileSync(1, '\\n');
        process.stdout.write('\\n');
        process.stderr.write('\\n');
      `),
      'asynchronous fs': passes(`
        await fs.promises.mkdir('quiet/a', { recursive: true });
        await pipeline(fs.createReadStream('package.json'), zlib.createGzip(), fs.createWriteStream('quiet/a/b'));
        await fs.promises.cp('quiet/a', 'quiet/c', { recursive: true });
        await promisify(fs.realpath)('quiet');
        await fs.promises.readdir('quiet', { recursive: true, withFileTypes: true });
        await promisify(fs.readdir)('quiet', { recursive: true });
        for await (const entry of await fs.promises.opendir('quiet', { recursive: true })) entry.isFile();
        fs.watch('quiet', { recursive: true }).on('error', () => {}).close();
        await fs.promises.rm('quiet', { recursive: true });
      `),
      'asynchronous crypto and zlib': passes(`
        await promisify(crypto.pbkdf2)('a', 'b', 1, 8, 'sha256');
        await promisify(zlib.gzip)('a');
      `),
      'quick crypto': passes(`
        crypto.randomFillSync(Buffer.alloc(8));
        crypto.randomUUID();
        crypto.generateKeySync('hmac', { length: 64 });
        crypto.createHash('sha256').update('a').digest();
      `),
      'another thread': passes(
        `expect(await once(new Worker(blockingScript, { eval: true, execArgv: [] }), 'exit')).toEqual([0]);`,
      ),
      'another process': passes(`await promisify(cp.execFile)(process.execPath, ['-e', blockingScript]);`),
    },
  },
  {
    name: 'hooks and fixtures',
    source: `
      import fs from 'node:fs';
      import { expectNoBlocking } from 'loopguard';

      const read = () => void fs.readFileSync('package.json'); // @read
      beforeAll(read);
      beforeEach(read);
      afterEach(async () => {
        await null;
        read();
      });
      afterAll(read);

      describe('an assertion in a hook', () => {
        beforeEach(() => expectNoBlocking(read));
        test('expectNoBlocking in a hook', () => {});
      });
      describe('a broken hook', () => {
        beforeEach(() => { throw new Error('the hook broke'); });
        test('after a failed hook', () => {});
      });
    `,
    tests: {
      'expectNoBlocking in a hook': fails({ api: 'fs.readFileSync', at: 'read' }),
      'after a failed hook': fails({ has: ['the hook broke'], lacks: ['BlockingError'] }),
      'a quiet body among blocking hooks': passes('await new Promise((resolve) => setTimeout(resolve));'),
      'a blocking body among blocking hooks': fails('read();', { at: 'read', has: ['1 blocking call'] }),
    },
  },
  {
    name: "Testing Library's screen.debug()",
    // The matrix's installs do not have it.
    when: !process.env.LOOPGUARD_E2E_NODE,
    alone: true,
    files: {
      'test/screen.test.js': `
        /** @vitest-environment jsdom
         * @jest-environment loopguard/jest/jsdom */
        import { screen } from '@testing-library/dom';
        test('prints the page', () => {
          document.body.innerHTML = '<p>hello</p>';
          screen.debug();
          expect(() => screen.getByText('goodbye')).toThrow('goodbye');
        });`,
    },
    tests: { 'prints the page': passes() },
  },
];
