import { passes } from '../../support/scenario';

export default [
  {
    name: 'measureBlocking',
    source: `
      import fs from 'node:fs';
      import { performance } from 'node:perf_hooks';
      import { allowBlocking, measureBlocking } from 'loopguard';

      const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      const hold = (ms) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      /** Gives a function that tells for how long the loop has been busy since now. */
      function timeBusyLoop() {
        const read = () => performance.now() - performance.nodeTiming.idleTime;
        const start = read();
        return () => read() - start;
      }
      /** A busy machine makes each hold longer, so an upper bound is always something else that was measured. */
      function expectBetween(least, measured, most) {
        expect(measured).toBeGreaterThan(least - 2);
        expect(measured).toBeLessThan(most + 2);
      }
    `,
    tests: {
      'gives the value and the findings, and fails nothing': passes(`
        const { value, findings } = await measureBlocking(() => fs.statSync('.').isDirectory());
        expect(value).toBe(true);
        expect(findings).toMatchObject([{ api: 'fs.statSync', count: 1 }]);
      `),
      'leaves out waiting, and what runs beside it': passes(`
        const busyMs = timeBusyLoop();
        const beside = pause(20).then(() => allowBlocking(() => hold(100)));
        const { blockedMs, longestMs, wallMs } = await measureBlocking(async () => {
          hold(100);
          await beside;
          await pause(100);
          hold(60);
        });
        expectBetween(160, blockedMs, busyMs() - 100);
        expectBetween(100, longestMs, blockedMs - 60);
        expect(wallMs).toBeGreaterThan(blockedMs + 100);
      `),
      'microtasks give the loop no turn': passes(`
        const busyMs = timeBusyLoop();
        const { longestMs } = await measureBlocking(async () => { hold(60); await null; hold(60); });
        expectBetween(120, longestMs, busyMs());
      `),
      'counts callbacks that it started': passes(`
        const busyMs = timeBusyLoop();
        const { blockedMs } = await measureBlocking(() => new Promise((resolve) => fs.stat('.', () => resolve(hold(60)))));
        expectBetween(60, blockedMs, busyMs());
      `),
      'concurrent ones': passes(`
        const busyMs = timeBusyLoop();
        const measure = (ms) => measureBlocking(async () => { await pause(1); hold(ms); await pause(5); });
        const [long, short] = await Promise.all([measure(150), measure(60)]);
        expectBetween(150, long.blockedMs, busyMs() - short.blockedMs);
        expectBetween(60, short.blockedMs, busyMs() - long.blockedMs);
      `),
      'nested ones': passes(`
        const busyMs = timeBusyLoop();
        const outer = await measureBlocking(async () => { hold(100); return measureBlocking(async () => hold(60)); });
        const inner = outer.value;
        expectBetween(160, outer.blockedMs, busyMs());
        expectBetween(60, inner.blockedMs, outer.blockedMs - 100);
        expect([inner.findings[0].count, outer.findings[0].count]).toEqual([1, 2]);
      `),
      'an error comes out as it is': passes(`
        const error = new Error('its own');
        await expect(measureBlocking(() => { hold(1); throw error; })).rejects.toBe(error);
      `),
    },
  },
];
