// Groups and routes, and the options that choose by them. The frameworks have a test of their own.
import { fails, passes } from '../../support/scenario';

const shop = {
  'src/shop.ts': `
    import fs from 'node:fs';
    import http from 'node:http';

    let terms: unknown;
    export const settle = () => fs.statSync('.'); // @settle
    const handlers: Record<string, () => unknown> = {
      orders: () => fs.statSync('.'), // @orders
      terms: () => (terms ??= fs.statSync('.')), // @terms
      health: () => {},
    };
    export const serve = (extra: typeof handlers = {}) =>
      http.createServer(async (request, response) => {
        await new Promise((resolve) => setTimeout(resolve, 1));
        await { ...handlers, ...extra }[request.url!.split(/[/?]/)[1]]();
        response.end();
      });
  `,
  'test/helpers/fixture.ts': `import fs from 'node:fs';\nexport const fixture = () => fs.statSync('.'); // @fixture`,
  'test/helpers/client.ts': `
    import http from 'node:http';

    export async function get(server: http.Server, path: string) {
      await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
      const { port } = server.address() as { port: number };
      await new Promise((resolve) => http.get({ host: '127.0.0.1', port, path, agent: false }, (reply) => reply.resume().on('end', resolve)));
      await new Promise((resolve) => server.close(resolve));
    }
  `,
};
const imports = `
import { configure, expectNoBlocking } from 'loopguard';
import { serve, settle } from '../src/shop';
import { get } from './helpers/client';
import { fixture } from './helpers/fixture';
const caught = (block) => expectNoBlocking(block).catch((error) => error.findings);
`;
const stat = (at, more = {}) => ({ api: 'fs.statSync', at, ...more });
const stats = (name) =>
  `import fs from 'node:fs';\nexport const ${name} = () => fs.statSync('.'); // @${name}`;

export default ({ mock, runner }) => [
  {
    name: 'groups and routes',
    files: shop,
    source: imports,
    tests: {
      'a message names the route, and not its query': fails(
        `await get(serve(), '/orders/4711?key=hunter2');`,
        stat('orders', { has: [/serving +GET \/orders\/:id$/m], lacks: ['hunter2', "only: 'app'"] }),
      ),
      'a failure in test code suggests only': fails('fixture();', stat('fixture', { has: ["only: 'app'"] })),
      'each finding has its group': passes(`
        const findings = await caught(async () => { fixture(); settle(); await get(serve(), '/orders/1'); });
        expect(findings.map(({ group, route }) => [group, route])).toEqual([['test', undefined], ['app', undefined], ['request', 'GET /orders/:id']]);
      `),
      'a fake server is test code': passes(`
        expect(await caught(() => get(serve({ fake: fixture }), '/fake'))).toMatchObject([{ group: 'test' }]);
      `),
      'work beside a request is no part of it': passes(`
        let arrive, release;
        const arrived = new Promise((resolve) => (arrive = resolve));
        const slow = () => (arrive(), new Promise((resolve) => (release = resolve)));
        const findings = await caught(async () => {
          const pending = get(serve({ slow }), '/slow');
          await arrived;
          settle();
          release();
          await pending;
          settle();
        });
        expect(findings).toMatchObject([{ group: 'app', count: 2 }]);
      `),
      'one call in a request puts the site there': passes(`
        const findings = await caught(async () => { settle(); await get(serve({ settle }), '/settle'); });
        expect(findings).toMatchObject([{ group: 'request', route: 'GET /settle', count: 2 }]);
      `),
    },
  },
  {
    name: 'only',
    files: shop,
    source: imports,
    tests: {
      'app drops test code': passes(
        `configure({ only: 'app' }); fixture(); await get(serve({ fake: fixture }), '/fake');`,
      ),
      'app keeps the rest': fails(`configure({ only: 'app' }); settle();`, stat('settle')),
      'requests drops all else': passes(
        `configure({ only: 'requests' }); fixture(); settle(); await get(serve(), '/health');`,
      ),
      'requests keeps requests': fails(
        `configure({ only: 'requests' }); settle(); await get(serve(), '/orders/1');`,
        stat('orders', { has: ['1 blocking call'] }),
      ),
      'a block ignores it': passes(`
        configure({ only: 'requests' });
        expect(await caught(async () => { fixture(); settle(); })).toHaveLength(2);
      `),
      'throw mode obeys it': passes(`configure({ only: 'app', mode: 'throw' }); fixture();`),
      'a wrong value': passes(`expect(() => configure({ only: 'request' })).toThrow(/only.*'requests'/);`),
    },
  },
  {
    name: 'test code in the usual layouts',
    options: { only: 'app', testFiles: ['support/**', '!src/e2e'] },
    config:
      runner === 'jest'
        ? { setupFilesAfterEnv: ['./prepare.ts'], testMatch: ['**/*.test.ts'] }
        : { setupFiles: ['./prepare.ts'] },
    files: {
      'prepare.ts': `import fs from 'node:fs';\n(globalThis as any).prepared = () => fs.statSync('.');`,
      'src/__tests__/helper.ts': stats('inTests'),
      'src/__mocks__/store.ts': stats('inMocks'),
      'e2e/pages.ts': stats('inE2e'),
      'packages/api/tests/seed.ts': stats('inPackage'),
      'support/seed.ts': stats('listed'),
      'src/e2e/cipher.ts': stats('takenOut'),
      'src/contest/latest.ts': stats('alike'),
    },
    source: `
      import fs from 'node:fs';
      import { inE2e } from '../e2e/pages';
      import { inPackage } from '../packages/api/tests/seed';
      import { inMocks } from '../src/__mocks__/store';
      import { inTests } from '../src/__tests__/helper';
      import { alike } from '../src/contest/latest';
      import { takenOut } from '../src/e2e/cipher';
      import { listed } from '../support/seed';
    `,
    tests: {
      'the test file, folders and a set-up file': passes(
        `fs.statSync('.'); inTests(); inMocks(); inE2e(); inPackage(); prepared();`,
      ),
      "a mock's implementation": passes(`${mock}.fn(() => fs.statSync('.'))();`),
      testFiles: passes('listed();'),
      'a folder that testFiles takes out': fails('takenOut();', stat('takenOut')),
      'a name that only holds the word': fails('alike();', stat('alike')),
    },
  },
  {
    name: 'an in-source test',
    runner: 'vitest',
    options: { only: 'app' },
    config: { includeSource: ['src/*.ts'] },
    files: {
      'src/in-source.ts': `
        import fs from 'node:fs';
        export const size = () => fs.statSync('.').size; // @size
        if (import.meta.vitest) {
          test('its block is test code', () => { fs.statSync('.'); });
          test('the rest of its file is not', () => { size(); });
          test('nor does include hide the rest', async () => {
            (await import('loopguard')).configure({ include: ['src/**'] });
            size();
          });
        }`,
    },
    tests: {
      'its block is test code': passes(),
      'the rest of its file is not': fails(stat('size')),
      'nor does include hide the rest': fails(stat('size')),
    },
  },
  {
    name: 'rules by route and by time',
    files: {
      ...shop,
      'src/nap.ts': `export const nap = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms); // @nap`,
    },
    source: `${imports}import { nap } from '../src/nap';`,
    tests: {
      'a route that is allowed': passes(
        `await expectNoBlocking(() => get(serve(), '/orders/1'), { allow: [{ route: 'GET /orders/*' }] });`,
      ),
      'the same line on another route': fails(
        `const both = async () => { for (const path of ['/a', '/b']) await get(serve({ a: settle, b: settle }), path); };
        await expectNoBlocking(both, { allow: [{ route: 'GET /a' }] });`,
        stat('settle', { has: ['1 blocking call', /serving +GET \/b$/m] }),
      ),
      'no route matches outside requests': fails(
        `expectNoBlocking(settle, { allow: [{ route: '*' }] });`,
        stat('settle'),
      ),
      'a route that is denied': fails(
        `const rules = { allow: [{ api: 'fs.*' }], deny: [{ route: '* /orders/*' }] };
        await expectNoBlocking(() => (settle(), get(serve(), '/orders/1')), rules);`,
        stat('orders', { has: ['1 blocking call'] }),
      ),
      'a quick call': passes(
        `expectNoBlocking(() => nap(1), { allow: [{ api: 'Atomics.wait', underMs: 30_000 }] });`,
      ),
      'a slow call among very many quick ones': fails(
        `configure({ allow: [{ api: 'Atomics.wait', underMs: 400 }] });
        for (let n = 0; n < 1000; n++) nap(n === 900 ? 800 : 0);`,
        { api: 'Atomics.wait', at: 'nap', has: ['1 blocking call'] },
      ),
      'underMs is for allow alone': passes(
        `expect(() => configure({ deny: [{ api: 'fs.*', underMs: 5 }] })).toThrow(/underMs/);`,
      ),
    },
  },
  {
    name: 'warmUp',
    files: shop,
    source: imports,
    tests: {
      'what blocks once passes': passes(`
        let runs = 0;
        expect(await expectNoBlocking(() => get(serve(), '/terms').then(() => ++runs), { warmUp: true })).toBe(2);
      `),
      'what blocks every time fails': fails(
        `await expectNoBlocking(() => get(serve(), '/orders/1'), { warmUp: true });`,
        stat('orders', { has: ['1 blocking call'] }),
      ),
      'a synchronous function stays synchronous': passes(`
        let size;
        expect(expectNoBlocking(() => typeof (size ??= settle().size), { warmUp: true })).toBe('number');
      `),
      'an error in the first run is the result': passes(`
        let runs = 0;
        await expect(expectNoBlocking(async () => { throw new Error('run ' + ++runs); }, { warmUp: true })).rejects.toThrow('run 1');
      `),
    },
  },
];
