import { passes } from '../../support/scenario';

export default [
  {
    name: 'measureBlocking',
    source: `
      import fs from 'node:fs';
      import { allowBlocking, measureBlocking } from 'loopguard';

      const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      /** Gives how long it really held the loop, which on a busy machine is longer. */
      function hold(ms) {
        const start = performance.now();
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
        return performance.now() - start;
      }
      /** Whatever else is measured must be far less than the 300 ms and more that each test keeps apart. */
      function expectAbout(measured, held) {
        expect(measured).toBeGreaterThanOrEqual(held - 60);
        expect(measured).toBeLessThan(held + 150);
      }
    `,
    tests: {
      'gives the value and the findings, and fails nothing': passes(`
        const { value, findings } = await measureBlocking(() => fs.statSync('.').isDirectory());
        expect(value).toBe(true);
        expect(findings).toMatchObject([{ api: 'fs.statSync', count: 1 }]);
      `),
      'leaves out waiting, and what runs beside it': passes(`
        const beside = pause(20).then(() => allowBlocking(() => hold(300)));
        const { value, blockedMs, longestMs, wallMs } = await measureBlocking(async () => {
          const first = hold(300);
          await pause(400);
          return [first, hold(200)];
        });
        await beside;
        expectAbout(blockedMs, value[0] + value[1]);
        expectAbout(longestMs, Math.max(...value));
        expect(wallMs).toBeGreaterThan(850);
      `),
      'microtasks give the loop no turn': passes(`
        const { value, longestMs } = await measureBlocking(async () => hold(100) + (await 0) + hold(100));
        expectAbout(longestMs, value);
      `),
      'counts callbacks that it started': passes(`
        const { value, blockedMs } = await measureBlocking(
          () => new Promise((resolve) => fs.stat('.', () => resolve(hold(100)))),
        );
        expectAbout(blockedMs, value);
      `),
      'concurrent ones': passes(`
        const measure = (ms) => measureBlocking(async () => { await pause(1); const held = hold(ms); await pause(5); return held; });
        for (const { value, blockedMs } of await Promise.all([measure(300), measure(80)])) expectAbout(blockedMs, value);
      `),
      'nested ones': passes(`
        const outer = await measureBlocking(async () => [hold(300), await measureBlocking(async () => hold(100))]);
        const [own, inner] = outer.value;
        expectAbout(inner.blockedMs, inner.value);
        expectAbout(outer.blockedMs, own + inner.value);
        expect([inner.findings[0].count, outer.findings[0].count]).toEqual([1, 2]);
      `),
      'an error comes out as it is': passes(`
        const error = new Error('its own');
        await expect(measureBlocking(() => { hold(1); throw error; })).rejects.toBe(error);
      `),
    },
  },
];
