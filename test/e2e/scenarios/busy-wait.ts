import { fails, passes } from '../../support/scenario';

const LOOPS = ['now', 'date', 'getTime', 'doWhile', 'forever', 'performance', 'hrtime', 'bigint'];
const INDIRECT = ['counting', 'helper', 'imported', 'library', 'bounded', 'alias', 'getter', 'countdown'];
const waited = (at) => fails(`waits.${at}(200);`, { api: 'busy-wait', at, function: `waits.${at}` });

export default ({ mock }) => [
  {
    name: 'busy-waits',
    files: {
      'src/deadline.ts': `export const hasPassed = (deadline: number) => Date.now() > deadline;`,
      'src/waits.ts': `
        import dayjs from 'dayjs';
        import { hasPassed } from './deadline';

        function elapsedSince(start: number) {
          return Date.now() - start;
        }

        export const waits = {
          now(ms: number) {
            const end = Date.now() + ms;
            while (Date.now() < end); // @now
          },
          date(ms: number) {
            const start = new Date();
            while (new Date() - start < ms) {} // @date
          },
          getTime(ms: number) {
            const end = new Date().getTime() + ms;
            while (new Date().getTime() <= end) continue; // @getTime
          },
          doWhile(ms: number) {
            const start = Date.now();
            let current;
            do { // @doWhile
              current = Date.now();
            } while (current - start < ms);
          },
          forever(ms: number) {
            const start = Date.now();
            for (;;) { // @forever
              const elapsed = Date.now() - start;
              if (elapsed >= ms) break;
            }
          },
          performance(ms: number) {
            const end = performance.now() + ms;
            while (performance.now() < end) {} // @performance
          },
          hrtime(ms: number) {
            const start = process.hrtime();
            while (true) { // @hrtime
              const [seconds, nanoseconds] = process.hrtime(start);
              if (seconds * 1e3 + nanoseconds / 1e6 >= ms) return;
            }
          },
          bigint(ms: number) {
            const end = process.hrtime.bigint() + BigInt(ms * 1e6);
            while (process.hrtime.bigint() < end) {} // @bigint
          },
          counting(ms: number) {
            let spins = 0;
            for (const end = Date.now() + ms; Date.now() < end; ) spins++; // @counting
          },
          helper(ms: number) {
            const start = Date.now();
            while (elapsedSince(start) < ms) {} // @helper
          },
          imported(ms: number) {
            const end = Date.now() + ms;
            while (!hasPassed(end)) {} // @imported
          },
          bounded(ms: number) {
            const start = new Date().getTime();
            for (let i = 0; i < 1e9; i++) { // @bounded
              if (new Date().getTime() - start > ms) break;
            }
          },
          alias(ms: number) {
            const read = performance.now.bind(performance);
            const end = read() + ms;
            while (read() < end); // @alias
          },
          getter(ms: number) {
            const start = Date.now();
            const watch = { get elapsed() { return Date.now() - start; } };
            while (watch.elapsed < ms); // @getter
          },
          countdown(left: number) {
            let last = Date.now();
            while (left > 0) { // @countdown
              const current = Date.now();
              left -= current - last;
              last = current;
            }
          },
          forEach(ms: number) {
            for (const share of [ms / 2, ms / 2]) {
              const end = Date.now() + share;
              while (!hasPassed(end)); // @forEach
            }
          },
          library(ms: number) {
            const end = dayjs().add(ms, 'millisecond');
            while (dayjs().isBefore(end)) {} // @library
          },
        };
      `,
    },
    source: `
      import { allowBlocking, configure, expectNoBlocking } from 'loopguard';
      import { waits } from '../src/waits';

      beforeEach(() => waits.now(25));
    `,
    tests: {
      ...Object.fromEntries([...LOOPS, ...INDIRECT].map((name) => [`on ${name}`, waited(name)])),
      'in a loop over a collection': waited('forEach'),
      'after an await': fails('await null; waits.now(200); await null;', { api: 'busy-wait', at: 'now' }),
      'a short one': passes('waits.now(4);'),
      'an allowed one': passes('allowBlocking(() => waits.now(60));'),
      'an allowed one, right after many reads of the clock': passes(
        'for (let n = 0; n < 200; n++) Date.now(); allowBlocking(() => waits.now(60));',
      ),
      'in a block': passes(`
        let error;
        try { expectNoBlocking(() => waits.now(200)); } catch (caught) { error = caught; }
        expect(error.findings).toMatchObject([{ api: 'busy-wait', kind: 'busy-wait', count: 1, weight: 50 }]);
      `),
      'in a block, right after many reads of the clock': passes(`
        for (let n = 0; n < 200; n++) Date.now();
        expect(() => expectNoBlocking(() => waits.now(200))).toThrow('busy-wait');
      `),
      'under a rule': passes(`
        configure({ allow: [{ function: 'waits.date', api: 'busy-wait' }] });
        waits.date(60);
      `),
      'mode throw cuts one short': fails(
        `configure({ mode: 'throw' }); waits.now(10_000); throw new Error('it went on');`,
        { api: 'busy-wait', at: 'now', lacks: ['it went on'] },
      ),
    },
  },
  {
    name: 'reading the clock while working',
    files: {
      'src/busy.ts': `
        export function stamp() {
          const stamps = [];
          for (let i = 0; i < 200_000; i++) stamps.push({ at: Date.now(), text: new Date().getTime() });
          return stamps.length;
        }
        export function lastStamp() {
          let last = 0;
          for (let i = 0; i < 1_500_000; i++) last = Date.now();
          return last;
        }
        export function cacheHits() {
          const cache = new Map([[1, { expires: Date.now() + 1e7 }]]);
          const get = (key: number) => (cache.get(key).expires > Date.now() ? key : undefined);
          let hits = 0;
          while (hits < 1_000_000) if (get(1)) hits++;
          return hits;
        }
        export function sumUntil(deadline: number) {
          let sum = 0;
          for (let i = 0; Date.now() < deadline; i++) sum += Math.sqrt(i);
          return sum;
        }
        export function stepUntil(deadline: number) {
          const seen = new Set();
          const step = () => seen.add(seen.size % 100) && Date.now() < deadline;
          while (step());
        }
        export function nextOccurrence() {
          let next = new Date(Date.now() - 1e9);
          while (next.getTime() < Date.now()) next = new Date(next.getTime() + 2000);
        }
        export function countUntil(deadline: number) {
          let tried = 0, hits = 0;
          while (Date.now() < deadline) {
            tried++;
            if (tried % 7 === 1) hits++;
          }
        }
        export async function poll(deadline: number) {
          while (Date.now() < deadline) await new Promise((resolve) => setTimeout(resolve));
        }
      `,
    },
    source: `import * as busy from '../src/busy';`,
    tests: {
      '200,000 timestamps': passes('expect(busy.stamp()).toBe(200_000);'),
      'a counted loop': passes('busy.lastStamp();'),
      'a cache with a TTL': passes('busy.cacheHits();'),
      'work until a deadline': passes('busy.sumUntil(Date.now() + 60);'),
      'work in the condition': passes('busy.stepUntil(Date.now() + 60);'),
      'stepping through a calendar': passes('busy.nextOccurrence();'),
      'counting until a deadline': passes('busy.countUntil(Date.now() + 60);'),
      polling: passes('await busy.poll(Date.now() + 40);'),
    },
  },
  {
    name: 'the clocks behave as before',
    tests: {
      Date: passes(`
        class Day extends Date {}
        expect(new Date(5).constructor).toBe(Date);
        expect([new Day(5) instanceof Date, +new Day(5), Day.now === Date.now]).toEqual([true, 5, true]);
        expect(new Date(5)).toStrictEqual(new Date(5));
        expect(new Date(5)).not.toEqual(new Date(6));
        expect([Date.now.name, Date.now.length, 'prototype' in Date.now]).toEqual(['now', 0, false]);
        expect(() => Date.prototype.getTime.call({})).toThrow(TypeError);
      `),
      hrtime: passes(`
        expect(process.hrtime(process.hrtime())).toHaveLength(2);
        expect(typeof process.hrtime.bigint()).toBe('bigint');
      `),
      'fake timers': passes(`
        ${mock}.useFakeTimers({ now: 1000 });
        ${mock}.advanceTimersByTime(500);
        const seen = [Date.now(), new Date().getTime()];
        ${mock}.useRealTimers();
        expect(seen).toEqual([1500, 1500]);
        expect(Date.now()).toBeGreaterThan(1e12);
      `),
    },
  },
];
