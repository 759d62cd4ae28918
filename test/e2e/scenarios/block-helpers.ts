import { fails, passes } from '../../support/scenario';

const stat = { api: 'fs.statSync', at: 'look' };

export default [
  {
    name: 'block helpers',
    files: {
      'src/blocks.ts': `
        import fs from 'node:fs';
        export const look = () => fs.statSync('.').isDirectory(); // @look
        export const device = {
          name: 'printer',
          send(data: string) { return this.name + data; },
        };
        export const print = (data: string) => [device.send(data)]; // @print
      `,
    },
    source: `
      import { allowBlocking, BlockingError, defineConfig, expectNoBlocking, markBlocking } from 'loopguard';
      import { device, look, print } from '../src/blocks';

      const tick = () => new Promise((resolve) => setTimeout(resolve));
      const lookLater = async () => (await tick(), look());
      function thrownBy(work) {
        try { work(); } catch (error) { return error; }
      }
      function marked(options, work) {
        const undo = markBlocking(device, 'send', options);
        try { return work(); } finally { undo(); }
      }
    `,
    tests: {
      'expectNoBlocking gives the result': passes(`
        expect(expectNoBlocking(() => 1)).toBe(1);
        await expect(expectNoBlocking(async () => 2)).resolves.toBe(2);
        expect(expectNoBlocking(async () => 2)).toBeInstanceOf(Promise);
      `),
      'it throws a BlockingError with findings': passes(`
        const error = thrownBy(() => expectNoBlocking(() => [1, 2].map(look)));
        expect(error).toBeInstanceOf(BlockingError);
        expect(error).toBeInstanceOf(Error);
        expect(error.findings).toEqual([
          expect.objectContaining({
            api: 'fs.statSync', kind: 'call', count: 2, weight: 1, file: 'src/blocks.ts', line: 2, function: 'look',
            column: expect.any(Number), durationMs: expect.any(Number), hint: expect.any(String),
            stack: expect.any(Array),
          }),
        ]);
        expect(JSON.parse(JSON.stringify(error.findings))).toEqual(error.findings);
      `),
      'it rejects': passes('await expect(expectNoBlocking(lookLater)).rejects.toThrow(BlockingError);'),
      'uncaught, it fails the test once': fails('expectNoBlocking(look);', {
        ...stat,
        lacks: [/held the event loop[^]*held the event loop/],
      }),
      'it takes rules': passes(`expectNoBlocking(look, { allow: ['src/blocks.ts'] });`),
      'it refuses an unknown option': passes(
        `expect(() => expectNoBlocking(() => {}, { alow: [] })).toThrow(/alow.*allow/s);`,
      ),
      "fn's own error comes out, and the findings pass to the test": fails(
        `
        const own = new Error('own');
        expect(thrownBy(() => expectNoBlocking(() => { look(); throw own; }))).toBe(own);
        `,
        { ...stat, lacks: [/expected/i] },
      ),
      'it is not charged with work beside it': fails(
        `
        const beside = lookLater();
        await expect(expectNoBlocking(async () => (await beside, 'clean'))).resolves.toBe('clean');
        `,
        { ...stat, lacks: ['rejected'] },
      ),
      'allowBlocking gives the result': passes(`
        expect(allowBlocking(look)).toBe(true);
        await expect(allowBlocking(lookLater)).resolves.toBe(true);
      `),
      'it ends when fn returns': fails('allowBlocking(look); look();', { ...stat, has: ['1 blocking call'] }),
      'it ends when fn throws': fails(`thrownBy(() => allowBlocking(() => { throw 1; })); look();`, stat),
      'it does not cover what fn left behind': fails(
        'await new Promise((resolve) => allowBlocking(() => void setTimeout(() => resolve(look()))));',
        stat,
      ),
      'it does not cover work beside it': fails(
        'const beside = lookLater(); await allowBlocking(async () => { await beside; });',
        stat,
      ),
      'it does not cover its caller': fails('const open = allowBlocking(tick); look(); await open;', stat),
      'the inner allowBlocking decides': passes('expectNoBlocking(() => allowBlocking(look));'),
      'the inner expectNoBlocking decides': fails('allowBlocking(() => expectNoBlocking(look));', stat),
      markBlocking: fails(`expect(marked(undefined, () => print('!'))).toEqual(['printer!']);`, {
        api: 'custom.send',
        at: 'print',
        has: ['severity: medium'],
        lacks: [/expected/i],
      }),
      'its api, weight and hint': fails(
        `marked({ api: 'serial.send', weight: 50, hint: 'queue the job' }, () => print('!'));`,
        { api: 'serial.send', has: ['severity: high', 'queue the job'] },
      ),
      'its condition holds': fails(`marked({ when: (data) => data === '!' }, () => print('!'));`, {
        api: 'custom.send',
      }),
      'its condition does not hold': passes(`marked({ when: (data) => data === '!' }, () => print('?'));`),
      'its undo': passes(`
        const original = device.send;
        marked(undefined, () => {});
        expect(device.send).toBe(original);
        print('!');
      `),
      'it refuses what is no method': passes(
        `expect(() => markBlocking(device, 'absent')).toThrow(/absent/);`,
      ),
      'a fault in its condition': fails(
        `
        const when = () => { throw new Error('the condition broke'); };
        expect(marked({ when }, () => print('!'))).toEqual(['printer!']);
        `,
        { has: ['when', 'the condition broke'], lacks: [/expected/i] },
      ),
      defineConfig: passes(`expect(defineConfig({ mode: 'warn' })).toEqual({ mode: 'warn' });`),
    },
  },
  {
    name: 'a block in a helper, which the test file does not name',
    files: {
      'src/started-earlier.ts': `
        import fs from 'node:fs';
        export const later = () => new Promise((resolve) => setTimeout(() => resolve(fs.statSync('.')), 5)); // @later`,
      'test/helpers/quiet.ts': `export { expectNoBlocking as quiet } from 'loopguard';`,
    },
    source: `
      import { later } from '../src/started-earlier';
      import { quiet } from './helpers/quiet';`,
    tests: {
      'leaves what the test started before it to the test': fails(
        'const pending = later(); await quiet(() => pending).catch(() => {});',
        { api: 'fs.statSync', at: 'later' },
      ),
      'takes what it starts itself': passes('await quiet(later).catch(() => {});'),
    },
  },
];
