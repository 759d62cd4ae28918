import { BURN } from '../../support/cpu-work';
import { fails, passes } from '../../support/scenario';

const stalled = (at) => ({ api: 'stall', at, has: [/stall of \d+ ms/] });

const burn = `export ${BURN}`;

/** About 60 kB, with one blocking call at its end. */
const largeModule = (name) =>
  [
    "import fs from 'node:fs';",
    ...Array.from(
      { length: 600 },
      (_, n) =>
        `export function ${name}${n}(items: number[]) { return items.map((item) => ({ item, at: ${n} })).length; }`,
    ),
    `export function ${name}() { return fs.existsSync('.'); }`,
  ].join('\n');

export default ({ mock, runner, traits }) => [
  {
    name: 'stalls only in requests',
    alone: true,
    options: { only: 'requests', stallMs: 100 },
    files: {
      'src/burn.ts': burn,
      'src/server.ts': `
        import http from 'node:http';
        import { burn } from './burn';

        const json = JSON.stringify(Array.from({ length: 20_000 }, (_, id) => ({ id })));
        export const work = () => burn(400, () => JSON.parse(json)); // @work
        export const server = http.createServer((_, response) => (work(), response.end()));`,
    },
    source: `
      import http from 'node:http';
      import { Session } from 'node:inspector';
      import { server, work } from '../src/server';

      // Not a spy, whose calls Vitest 5 clears between tests.
      let starts = 0;
      const { post } = Session.prototype;
      Session.prototype.post = function (method, ...rest) {
        if (method === 'Profiler.enable') starts++;
        return post.call(this, method, ...rest);
      };
      beforeAll(() => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve)));
      afterAll(() => new Promise((resolve) => server.close(resolve)));`,
    tests: {
      'other work starts no profiler': passes('work(); expect(starts).toBe(0);'),
      'the first request is profiled': fails(
        `const to = { host: '127.0.0.1', port: server.address().port, agent: false };
        await new Promise((resolve) => http.get(to, (reply) => reply.resume().on('end', resolve)));`,
        stalled('work'),
      ),
      'the profiler was not running before it': passes('expect(starts).toBe(1);'),
    },
  },
  {
    name: 'stalls',
    files: {
      'src/burn.ts': burn,
      'node_modules/slow-hash/index.js': `
        exports.digest = function digest(rounds) {
          let hash = 1;
          for (let i = 0; i < rounds; i++) hash = ((hash << 5) - hash + i) | 0;
          return hash;
        };`,
      'src/slow-to-load.ts': `
        import { burn } from './burn';
        import { hotLoop } from './heavy';
        burn(300, hotLoop);
        export const loaded = true;`,
      'src/heavy.ts': `
        import { pbkdf2Sync } from 'node:crypto';
        import { digest } from 'slow-hash';

        const json = JSON.stringify(Array.from({ length: 20_000 }, (_, id) => ({ id, name: 'user ' + id })));

        // In Jest, looking up a global takes a hundred times as long as the arithmetic.
        const { sqrt } = Math;
        export function hotLoop() {
          let sum = 0;
          for (let i = 0; i < 300_000; i++) sum += sqrt(i) % 7; // @loop
          return sum;
        }
        export function validate() {
          const input = 'a'.repeat(20) + '!';
          return /^(a+)+$/.test(input); // @regex
        }
        export function parse() {
          const text = json;
          const users = JSON.parse(text); // @parse
          return users.length;
        }
        export function hash() {
          const rounds = Number('30000000'); // Few calls, so that V8 does not inline the dependency.
          const result = digest(rounds); // @hash
          return String(result);
        }
        export async function inSteps(count: number, step: () => void) {
          for (let i = 0; i < count; i++) await step();
        }
        export const derive = () => pbkdf2Sync('a', 'b', 20_000, 32, 'sha256'); // @derive
        export function sleep(ms: number) {
          const end = Date.now() + ms;
          while (Date.now() < end); // @sleep
        }
      `,
    },
    source: `
      import { allowBlocking, configure, expectNoBlocking } from 'loopguard';
      import { burn } from '../src/burn';
      import { derive, hash, hotLoop, inSteps, parse, sleep, validate } from '../src/heavy';

      configure({ stallMs: 100 });
      const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      test('a synchronous test', () => burn(300, hotLoop));
      describe('after a slow hook', () => {
        beforeEach(() => burn(200, hotLoop));
        test('a hook', () => {});
      });
    `,
    tests: {
      'a synchronous test': fails({ ...stalled('loop'), function: 'hotLoop' }),
      'a hook': passes(),
      'a regular expression, before the first await': fails('burn(300, validate); await pause(1);', {
        ...stalled('regex'),
        has: [/fix +the time went into a regular expression/],
      }),
      'JSON.parse, after the last await': fails('await pause(1); burn(500, parse);', {
        ...stalled('parse'),
        has: [/fix +the time went into JSON/],
      }),
      'a dependency, between awaits': fails('await pause(1); burn(300, hash); await pause(30);', {
        ...stalled('hash'),
        has: [/slow-hash +index\.js:3/, /fix +the time went into slow-hash/],
      }),
      'a chain of microtasks': fails('await inSteps(6, () => burn(50, hotLoop));', stalled('loop')),
      'under fake timers': fails(
        `${mock}.useFakeTimers(); try { burn(300, hotLoop); } finally { ${mock}.useRealTimers(); }`,
        stalled('loop'),
      ),
      'the same work in parts': passes(
        'for (let i = 0; i < 15; i++) { burn(10, hotLoop); await pause(12); }',
      ),
      waiting: passes('await pause(250);'),
      'loading a module': passes(`expect((await import('../src/slow-to-load')).loaded).toBe(true);`),
      "the runner's work": passes(`
        const [a, b] = [0, 0].map(() => Array.from({ length: 5000 }, (_, id) => ({ id })));
        burn(250, () => expect(a).toEqual(b));
      `),
      'allowed work': passes('await allowBlocking(async () => { await pause(1); burn(250, hotLoop); });'),
      'a blocking call is reported once': fails('burn(250, derive);', {
        api: 'crypto.pbkdf2Sync',
        at: 'derive',
        lacks: ['stall of'],
      }),
      'a busy-wait is reported once': fails('sleep(250);', {
        api: 'busy-wait',
        at: 'sleep',
        lacks: ['stall of'],
      }),
      "a block's own limit": passes(`
        expectNoBlocking(() => burn(200, hotLoop), { stallMs: 60_000 });
        const error = await expectNoBlocking(async () => burn(150, hotLoop), { stallMs: 30 }).catch((caught) => caught);
        // With so low a limit, reading the CPU time can be a stall of its own.
        const stall = error.findings.find(({ hotLines = [], ...finding }) => [finding, ...hotLines].some((place) => place.function === 'hotLoop'));
        expect(stall).toMatchObject({ api: 'stall', kind: 'stall', count: 1 });
        expect(stall.durationMs).toBeGreaterThan(30);
      `),
      'an allow rule': passes(`configure({ allow: [{ function: 'burn' }] }); burn(250, hotLoop);`),
    },
  },
  {
    name: 'stalls among concurrent tests',
    files: { 'src/burn.ts': burn },
    source: `
      import { configure } from 'loopguard';
      import { burn } from '../src/burn';

      configure({ stallMs: 100 });
      let release;
      const released = new Promise((resolve) => (release = resolve));
      const spin = () => { for (let i = 0, sum = 0; i < 300_000; i++) sum += i ** 0.5 % sum; }; // @spin
      test.concurrent('the neighbour', async () => { await released; });
      test.concurrent('the culprit', async () => {
        await new Promise((resolve) => setTimeout(resolve, 5));
        burn(600, spin);
        release();
      });
    `,
    tests: { 'the neighbour': passes(), 'the culprit': fails(stalled('spin')) },
  },
  {
    name: 'time in which the thread does not run',
    when: process.platform === 'linux' && !traits.thread,
    files: {
      // Each realm has an Atomics of its own, so this one stands for a native call that no rule names.
      'src/lock.ts': `
        import vm from 'node:vm';
        const wait = vm.runInNewContext('(ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms)');
        export function acquire(ms: number) {
          return wait(ms); // @lock
        }`,
      'src/stop.ts': `export function stop() { return process.kill(process.pid, 'SIGSTOP'); }`,
    },
    source: `
      import { spawn } from 'node:child_process';
      import { configure } from 'loopguard';
      import { acquire } from '../src/lock';
      import { stop } from '../src/stop';

      configure({ stallMs: 100 });
    `,
    tests: {
      'asleep in a call is a stall': fails('acquire(600);', { ...stalled('lock'), function: 'acquire' }),
      'stopped is none': passes(`
        const waker = spawn('sh', ['-c', 'while sleep 0.6; do kill -CONT ' + process.pid + '; done']);
        stop();
        waker.kill();
      `),
    },
  },
  {
    name: "loopguard's own work",
    files: {
      'src/known.ts': largeModule('known'),
      'src/allowed.ts': largeModule('allowed'),
      'loopguard-baseline.json': {
        version: 1,
        entries: [{ file: 'src/known.ts', function: 'known', api: 'fs.existsSync' }],
      },
    },
    options: { stallMs: 50, allow: [{ function: 'allowed' }] },
    source: `
      import { configure } from 'loopguard';
      import { allowed } from '../src/allowed';
      import { known } from '../src/known';

      const { cache } = process.getBuiltinModule('module').createRequire(process.cwd() + '/');
      const hasParser = () => Object.keys(cache).some((file) => /@babel.parser/.test(file));
    `,
    tests: {
      // Jest's own transform loads the same parser.
      'waits for the end of the test': passes(
        `known(); ${runner === 'vitest' ? 'expect(hasParser()).toBe(false);' : ''}`,
      ),
      'is no stall, also where it cannot wait': passes(`configure({ mode: 'throw' }); allowed(); known();`),
    },
  },
];
