// Requests that need no package: `asRequest`, and the route files of Next and SvelteKit. The matrix has the packages.
import { fails, passes } from '../../support/scenario';

const handlers = (name) => `
  import fs from 'node:fs';
  const ${name} = async () => { await null; return fs.statSync('.').size; }; // @${name}
  export async function GET() { return { status: 200, size: await ${name}() }; }
  export const POST = () => new Promise((resolve) => setTimeout(() => resolve(${name}())));
  export const revalidate = 60;`;

const caught = `const routesOf = (block) => expectNoBlocking(block).then(() => [], (error) => error.findings.map(({ route }) => route));`;

export default [
  {
    name: 'asRequest',
    files: {
      'src/jobs.ts': `
        import fs from 'node:fs';
        export async function resize() { await new Promise((resolve) => setTimeout(resolve, 1)); return fs.statSync('.').size; } // @resize
        export function spin(ms: number) { for (const end = Date.now() + ms; Date.now() < end; ); }
        export function compute(ms: number) {
          let sum = 0;
          for (const start = process.cpuUsage(); process.cpuUsage(start).user < ms * 1000; ) for (let n = 0; n < 1e5; n++) sum += n ** 0.5;
          return sum;
        }`,
    },
    source: `
      import { asRequest, configure, expectNoBlocking } from 'loopguard';
      import { compute, resize, spin } from '../src/jobs';
      ${caught}
      const nested = () => asRequest('outer', () => asRequest('job resize', resize));`,
    tests: {
      'makes a request': fails(`configure({ only: 'requests' }); await asRequest('job resize', resize);`, {
        api: 'fs.statSync',
        at: 'resize',
        has: [/serving +job resize$/m],
      }),
      "gives the function's result or error": passes(`
        const [error, query] = [new Error('its own'), { then() { throw new Error('started'); } }];
        expect([asRequest('a', () => 1), await asRequest('a', async () => 2)]).toEqual([1, 2]);
        expect(asRequest('a', () => query)).toBe(query);
        expect(() => asRequest('a', () => { throw error; })).toThrow(error);
        await expect(asRequest('a', () => Promise.reject(error))).rejects.toBe(error);
      `),
      'a finding shows the innermost': passes(`expect(await routesOf(nested)).toEqual(['job resize']);`),
      'a rule matches any': passes(`
        for (const route of ['outer', 'job *']) await expectNoBlocking(nested, { allow: [{ route }] });
      `),
      'a rule that takes one out holds for none': fails(
        `await expectNoBlocking(nested, { allow: [{ route: ['*', '!job *'] }] });`,
        { api: 'fs.statSync', at: 'resize' },
      ),
      'a name stays text': fails(`await asRequest('a\\u001b[2Jb\\nc', resize);`, {
        has: ['a\\u001b[2Jb\\nc'],
      }),
      'each is a hold of its own': passes(`
        expectNoBlocking(function worker() { for (let n = 0; n < 25; n++) asRequest('job', () => compute(20)); }, { stallMs: 300 });
      `),
      'those inside one add up': fails(
        `const all = () => { for (let n = 0; n < 25; n++) asRequest('step', () => compute(20)); };
        expectNoBlocking(() => asRequest('batch', all), { stallMs: 150 });`,
        { api: 'stall' },
      ),
      'each has its own busy-waits': fails(
        `const both = () => ['allowed', 'other'].forEach((name) => asRequest(name, () => spin(100)));
        expectNoBlocking(both, { allow: [{ route: 'allowed' }] });`,
        { api: 'busy-wait', has: [/serving +other$/m] },
      ),
      'a busy-wait just before one is no stall': passes(`
        expectNoBlocking(() => { spin(300); asRequest('job', () => {}); }, { stallMs: 100, allow: [{ api: 'busy-wait' }] });
      `),
      'bad arguments': passes(`
        for (const given of [[resize], ['', resize], ['a']]) expect(() => asRequest(...given)).toThrow('takes a name and a function');
      `),
    },
  },
  {
    name: 'route files',
    files: {
      'app/(shop)/api/orders/[id]/route.ts': handlers('ofNext'),
      'src/routes/(app)/blog/[...slug]/+server.ts': handlers('ofSvelteKit'),
      'src/users/route.ts': handlers('ofNeither'),
    },
    source: `
      import { expectNoBlocking } from 'loopguard';
      import { GET, POST, revalidate } from '../app/(shop)/api/orders/[id]/route';
      import * as blog from '../src/routes/(app)/blog/[...slug]/+server';
      import * as users from '../src/users/route';
      ${caught}`,
    tests: {
      "Next's": passes(`
        expect([await routesOf(GET), await routesOf(POST)]).toEqual([['GET /api/orders/[id]'], ['POST /api/orders/[id]']]);
        expect([revalidate, GET.name]).toEqual([60, 'GET']);
      `),
      "SvelteKit's": fails('await blog.GET();', {
        api: 'fs.statSync',
        at: 'ofSvelteKit',
        has: ['GET /blog/[...slug]'],
      }),
      'a file of that name elsewhere': passes('expect(await routesOf(users.GET)).toEqual([undefined]);'),
    },
  },
];
