export const tags = [
  { name: 'repeat', description: 'See test/support/repeats.ts.' },
  {
    name: 'long',
    description: 'It sits out a real time limit, fills memory or walks through a whole guide.',
  },
];

const inProcess = { pool: 'threads', testTimeout: 60_000 };

export default [
  // Some of the core's modules keep state or patch Node, so each of its test files gets a fresh thread.
  { test: { ...inProcess, name: 'core', include: ['packages/core/test/**/*.test.ts'] } },
  {
    test: {
      ...inProcess,
      name: 'unit',
      include: ['packages/!(core)/test/**/*.test.ts', 'test/*.test.ts'],
      isolate: false,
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
