// expectToScale on real code. The search for a verdict has unit tests, and its steadiness a benchmark.
import { describe, expect, test } from 'vitest';
import { createProject, runners } from '../support/project';
import { testRepeated } from '../support/repeats';

const SOURCE = {
  'src/lists.js': `exports.rows = (n) => Array.from({ length: n }, (_, at) => ({ id: 's' + at }));
exports.link = function link(rows) {
  return rows.map((row) =>
    rows.find((other) => other.id === row.parentId));
};
exports.isWords = (text) => /^(\\w+\\s?)+$/.test(text);
exports.pause = function pause(rows) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, rows.length / 4);
};`,
  'src/server.js': `const { link } = require('./lists');
exports.server = require('node:http').createServer(async (request, response) => {
  const rows = await require('node:stream/consumers').json(request);
  response.end(String(link(rows).length));
});`,
};

const TESTS = `const { BlockingError, expectToScale } = require('loopguard');
const { link, pause, rows } = require('./src/lists');
const { server } = require('./src/server');
const mocks = globalThis.vi ?? jest;
beforeAll(() => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve)));
afterAll(() => { server.close().closeAllConnections(); });
const post = (body) => fetch('http://127.0.0.1:' + server.address().port, { method: 'POST', body }).then((got) => got.text());

test('a quadratic route', () => expectToScale(async (n) => JSON.stringify(rows(n)), post));

test('nothing counts against the test, and timers may be faked', async () => {
  mocks.useFakeTimers();
  const make = (n) => (pause(rows(n === 8 ? 600 : 1)), n);
  const result = await expectToScale(make, () => require('node:fs').statSync('.'), { upTo: 8 });
  mocks.useRealTimers();
  expect(result).toStrictEqual({ growth: expect.any(String), sizes: [2, 4, 6, 8].map((n) => ({ n, longestMs: expect.any(Number) })) });
});

test('the test is guarded again afterwards', async () => {
  await expectToScale(rows, link, { upTo: 2 });
  require('node:fs').statSync('.');
});

test('a sleep is a hold, and the error has the figures', async () => {
  const error = await expectToScale(rows, pause, { upTo: 5000, stallMs: 20 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(BlockingError);
  expect(error.sizes.at(-1).longestMs).toBeGreaterThanOrEqual(20);
  expect([typeof error.growth, error.findings]).toEqual(['string', [expect.objectContaining({ file: 'src/lists.js', function: 'pause' })]]);
});`;

const CONFIG = {
  vitest: {
    'vitest.config.mjs':
      "export default { test: { globals: true, testTimeout: 1e5, setupFiles: ['loopguard/vitest'] } };",
  },
  jest: {
    'jest.config.json': {
      preset: 'loopguard',
      testTimeout: 1e5,
      collectCoverage: true,
      coverageReporters: [],
    },
  },
};

testRepeated(runners)('under %s', async (runner) => {
  const files = {
    ...SOURCE,
    ...CONFIG[runner],
    'loopguard.config.json': { stallMs: 100 },
    'a.test.js': TESTS,
  };
  const { tests, output } = await createProject(files).runTests(runner);
  const [route, , guarded] = tests;
  expect(
    tests.map(({ status }) => status),
    output,
  ).toEqual(['failed', 'passed', 'failed', 'passed']);
  expect(route.message).toMatch(
    /^BlockingError: .* is quadratic[^]*longest hold[^]*passes 100 ms[^]*your code +src\/lists\.js:[34]:\d+ +link\n +fix .*a Map/,
  );
  expect(route.message.match(/BlockingError/g)).toHaveLength(1);
  expect(guarded.message).toContain('fs.statSync');
});

describe('in a script', () => {
  async function run(body) {
    const script = `import { expectToScale } from 'loopguard';
      import lists from './src/lists.js';
      const show = (promise) => promise.then((result) => console.log(result.growth), (error) => console.log(error.stack));
      ${body}`;
    const { stdout, stderr, status } = await createProject({ ...SOURCE, 'main.mjs': script }).exec([
      'main.mjs',
    ]);
    expect(status, stderr).toBe(0);
    return { stdout, stderr };
  }

  test('exponential code is stopped, and a check beside it is charged neither with those holds nor with waiting', async () => {
    const { stdout } = await run(`await Promise.all([
      show(expectToScale((n) => 'a'.repeat(n) + '!', lists.isWords)),
      show(expectToScale((n) => n, () => new Promise((resolve) => setTimeout(resolve, 150)), { upTo: 8, stallMs: 50 })),
    ]);`);
    expect(stdout).toMatch(
      /is exponential[^]*src\/lists\.js:6:[^]*a regular expression[^]*\n(flat|linear)\n$/,
    );
  });

  test('an error comes out as it is, with the size, and bad arguments are named', async () => {
    const { stdout } = await run(`const error = new RangeError('too many');
      const fail = (n) => { if (n > 4) throw error; };
      await expectToScale((n) => n, fail).catch((thrown) => console.log(thrown === error, thrown.message));
      await show(expectToScale(async () => { throw new TypeError('no rows'); }, fail));
      for (const options of [{ upto: 5 }, { upTo: 1.5 }, { stallMs: 0 }]) await show(expectToScale(fail, fail, options));
      await show(expectToScale(fail));`);
    for (const text of [
      'true too many\n(expectToScale: the measured function threw this at n = 6)',
      'TypeError: no rows\n(expectToScale: makeInput threw this at n = 2)',
      "Did you mean 'upTo'?",
      'expectToScale(): "upTo" must be a whole number above 0, not 1.5.',
      'expectToScale(): "stallMs" must be',
      'expectToScale takes two functions',
    ])
      expect(stdout).toContain(text);
  });

  test('input too large to decide on passes, and says so', async () => {
    const { stdout, stderr } = await run(
      `const { undecided } = await expectToScale((n) => new ArrayBuffer(n * 2 ** 24), () => {});
      console.log(undecided);`,
    );
    expect(stdout).toBe('true\n');
    expect(stderr).toMatch(/passed without proof.*takes too much memory/);
  });

  test('its code is loaded only when it is called', async () => {
    const { stdout } =
      await run(`const { cache } = (await import('node:module')).createRequire(import.meta.url);
      const isLoaded = () => console.log(Object.keys(cache).some((file) => file.endsWith('scale.cjs')));
      isLoaded();
      await expectToScale((n) => n, () => {}, { upTo: 2 });
      isLoaded();`);
    expect(stdout).toBe('false\ntrue\n');
  });
});
