import { fails, passes, skipped } from '../../support/scenario';
import { importLook, look, looked, lookedOnce } from './shared';

export default [
  {
    name: "Vitest's kinds of test",
    runner: 'vitest',
    files: look,
    source: `
      import fs from 'node:fs';
      ${importLook}

      const extended = test.extend({
        listing: async ({}, use) => {
          await null;
          await use(fs.readdirSync('.'));
          fs.readdirSync('.');
        },
        count: async ({ listing }, use) => use(listing.length + fs.readdirSync('.').length),
        automatic: [async ({}, use) => use(fs.readdirSync('.')), { auto: true }],
      });
      extended('blocking fixtures', ({ count }) => expect(count).toBeGreaterThan(0));
      extended('only an automatic fixture', () => {});
      extended('a blocking body with fixtures', ({ count }) => void [count, look()]);
      extended('a blocking body with none', () => void look());
      extended.concurrent('concurrent with fixtures', async ({ count }) => void [await count, look()]);
      extended.concurrent('its neighbour', async ({ count }) => void (await count));

      test.fails('fails as declared', () => expect(1).toBe(2));
      test.fails('fails as declared, and blocks', () => { look(); throw new Error('declared'); });
      test('skips itself', (context) => context.skip());
      test('blocks, then skips itself', (context) => { look(); context.skip(); });
      test('blocks when finished', ({ onTestFinished }) => onTestFinished(() => void look()));
      test('a soft failure', () => { expect.soft('soft').toBe('hard'); look(); });
      test.each([1])('each %i', () => void look());
      test.for([1])('for %i', () => void look());
      test('repeats', { repeats: 1 }, () => void look());
      test('writes to its context', (context) => { look(); context.note = 1; });
      test.skip('skipped', look);
    `,
    tests: {
      'blocking fixtures': passes(),
      'only an automatic fixture': passes(),
      'a blocking body with fixtures': fails(lookedOnce),
      'a blocking body with none': fails(lookedOnce),
      'concurrent with fixtures': fails(lookedOnce),
      'its neighbour': passes(),
      'fails as declared': passes(),
      'fails as declared, and blocks': passes(),
      'skips itself': skipped(),
      'blocks, then skips itself': skipped(),
      'blocks when finished': passes(),
      'a soft failure': fails({ ...looked, has: ['soft'] }),
      'each 1': fails(lookedOnce),
      'for 1': fails(lookedOnce),
      repeats: fails(looked),
      'writes to its context': fails(lookedOnce),
      skipped: skipped(),
    },
  },
  {
    name: "Jest's kinds of test",
    runner: 'jest',
    files: look,
    source: `
      ${importLook}

      test('done', (done) => void setTimeout(done));
      test('blocks before done', (done) => void setTimeout(() => (look(), done())));
      test('done with an error', (done) => void setTimeout(() => (look(), done(new Error('its own')))));
      test('a generator', function* () { yield Promise.resolve(); look(); });
      test.failing('fails as declared', () => { expect(1).toBe(2); });
      test.failing('fails as declared, and blocks', () => { look(); throw new Error('declared'); });
      test.each([1])('each %i', () => void look());
      test.each([1])('each with done %i', (row, done) => void setTimeout(() => (look(), done())));
      test.failing('times out as declared', () => new Promise(() => {}), 20);
      afterEach(() => void look());
      test.skip('skipped', look);
      describe('a shared this', () => {
        beforeEach(function () { this.value = 1; });
        test('reaches the body', function () { expect(this.value).toBe(1); });
      });
    `,
    tests: {
      done: passes(),
      'blocks before done': fails(lookedOnce),
      'done with an error': fails({ ...looked, has: ['its own'] }),
      'a generator': fails(lookedOnce),
      'fails as declared': passes(),
      'fails as declared, and blocks': passes(),
      'each 1': fails(lookedOnce),
      'each with done 1': fails(lookedOnce),
      skipped: skipped(),
      'times out as declared': passes(),
      'reaches the body': passes(),
    },
  },
];
