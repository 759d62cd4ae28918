export const tags = [
  { name: 'repeat', description: 'See test/support/repeats.ts.' },
  {
    name: 'long',
    description: 'It sits out a real time limit, fills memory or walks through a whole guide.',
  },
];

export default [
  {
    test: {
      name: 'unit',
      pool: 'threads',
      include: ['packages/*/test/**/*.test.ts', 'test/*.test.ts'],
      testTimeout: 60_000,
    },
  },
  {
    test: {
      name: 'e2e',
      include: ['test/e2e/**/*.test.ts'],
      globalSetup: ['test/support/global-setup.ts'],
      tags,
      // What these test runs in child processes, so their own modules need no fresh start.
      isolate: false,
      maxConcurrency: 2,
      testTimeout: 180_000,
      hookTimeout: 180_000,
    },
  },
];
