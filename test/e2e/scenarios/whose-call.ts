import { fails, passes, skipped } from '../../support/scenario';
import { importLook, look, looked, lookedOnce } from './shared';

const files = {
  ...look,
  'src/meeting.ts': `
    /** Each caller waits until \`count\` have called, so that tests overlap without a clock. */
    export function meeting(count: number) {
      let open;
      const everyone = new Promise((resolve) => (open = resolve));
      return () => (--count === 0 && open(), everyone);
    }
  `,
};
const overlapping = (count) => `
  ${importLook}
  import { meeting } from '../src/meeting';

  const [begin, end] = [meeting(${count}), meeting(${count})];
  const overlap = (title, work = () => {}) =>
    test.concurrent(title, async () => { await begin(); await work(); await end(); });
`;
const server = (request) => `${overlapping(3)}
  import http from 'node:http';

  const server = http.createServer((request, response) => {
    if (request.url === '/at-once') look();
    request.resume().on('end', () => response.end(String(request.url === '/after-body' && look())));
  });
  const listening = new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  afterAll(() => new Promise((resolve) => server.close(resolve).closeAllConnections()));

  async function post(path) {
    await listening;
    const url = 'http://127.0.0.1:' + server.address().port + path;
    await ${request};
  }
  overlap('blocks in the handler', () => post('/at-once'));
  overlap('a quiet request', async () => { await post('/quiet'); await post('/quiet'); });
  overlap('blocks after the body', async () => { await post('/quiet'); await post('/after-body'); });
`;
const requests = {
  http: `new Promise((resolve) => http.request(url, { method: 'POST' }, (response) => response.resume().on('end', resolve)).end('a'))`,
  fetch: `(await fetch(url, { method: 'POST', body: 'a' })).text()`,
};

export default ({ runner, traits }) => {
  const retries = runner === 'jest' ? 'jest.retryTimes(2);' : '';
  const retried = (title, body) =>
    runner === 'vitest' ? `test('${title}', { retry: 2 }, ${body});` : `test('${title}', ${body});`;
  return [
    {
      name: 'concurrent tests',
      files,
      source: `${overlapping(4)}
  import zlib from 'node:zlib';
  import { allowBlocking } from 'loopguard';

  overlap('the first blocks', () => new Promise((resolve) => setTimeout(() => resolve(look()))));
  overlap('a neighbour');
  overlap('an allowing neighbour', () => allowBlocking(async () => { await null; look(); }));
  overlap('the last blocks', () => zlib.gzipSync('a'));
      `,
      tests: {
        'the first blocks': fails(lookedOnce),
        'a neighbour': passes(),
        'an allowing neighbour': passes(),
        'the last blocks': fails({ api: 'zlib.gzipSync', lacks: ['fs.statSync'] }),
      },
    },
    {
      name: 'concurrent tests among serial tests and hooks',
      files,
      source: `${overlapping(2)}
  import fs from 'node:fs';

  beforeAll(() => void fs.readdirSync('.'));
  beforeEach(async () => { await null; fs.readdirSync('.'); });
  afterEach(async () => { await null; fs.readdirSync('.'); });

  test('serial before', () => new Promise((resolve) => setTimeout(resolve)));
  test.concurrent('ends early', () => {});
  overlap('concurrent culprit', look);
  overlap('concurrent neighbour');
  test('serial culprit', () => void look());
      `,
      tests: {
        'serial before': passes(),
        'ends early': passes(),
        'concurrent culprit': fails(lookedOnce),
        'concurrent neighbour': passes(),
        'serial culprit': fails(lookedOnce),
      },
    },
    {
      name: 'more concurrent tests than slots, and retries',
      files,
      source: `
        import zlib from 'node:zlib';
        ${importLook}
        ${retries}

        const tick = () => new Promise((resolve) => setTimeout(resolve));
        const hook = async () => void [await tick(), zlib.gzipSync('a')];
        beforeEach(hook);
        afterEach(hook);
        for (let i = 0; i < 8; i++) {
          test.concurrent('quiet', tick);
          test.concurrent('blocking', async () => void [await tick(), look()]);
        }
      `,
      tests: { quiet: passes(), blocking: fails({ ...looked, lacks: ['zlib'] }) },
    },
    {
      name: 'a serial test after a concurrent one that skipped itself',
      runner: 'vitest',
      files,
      source: `${importLook}\ntest.concurrent('skips', (context) => context.skip());`,
      tests: { skips: skipped(), blocks: fails('await null; look();', lookedOnce) },
    },
    ...Object.entries(requests).map(([client, request]) => ({
      name: `concurrent tests that share a server, by ${client}`,
      // A DOM environment has no fetch, or one of its own that refuses other origins.
      when: client === 'http' || !traits.dom,
      files,
      source: server(request),
      tests: {
        'blocks in the handler': fails(lookedOnce),
        'a quiet request': passes(),
        'blocks after the body': fails(lookedOnce),
      },
    })),
    {
      name: 'a call that no concurrent test owns',
      files,
      source: `${overlapping(2)}
  let wanted = false, answer;
  const answered = new Promise((resolve) => (answer = resolve));
  const poll = setInterval(() => wanted && (clearInterval(poll), answer(look())), 1);

  overlap('one', () => ((wanted = true), answered));
  overlap('other', () => answered);
  // Vitest sends an update at once only if it has sent none for 100 ms. The first wait outlasts the timer of any
  // update that it holds back, and the second begins after that, however late the timers are.
  const outlastUpdates = () => new Promise((resolve) => setTimeout(resolve, 110));
  afterAll(() => outlastUpdates().then(outlastUpdates));
      `,
      tests: { one: passes(), other: passes() },
      fileFails: { at: 'look', has: ['fs.statSync', /concurrent/] },
    },
    {
      name: 'a test that timed out',
      files,
      source: `
        ${importLook}

        test('times out', () => new Promise(() => {}), 20);
        test('blocks and times out', () => new Promise(() => look()), 20);
        describe('later', () => {
          beforeAll(() => void look());
          afterEach(() => void look());
          test('a quiet test', () => {});
          test('a blocking test', async () => { await null; look(); });
        });
        afterAll(() => void look());
      `,
      tests: {
        'times out': fails({ lacks: ['BlockingError'] }),
        'blocks and times out': fails(lookedOnce),
        'a quiet test': passes(),
        'a blocking test': fails(lookedOnce),
      },
    },
    {
      name: 'retries',
      files,
      source: `
        ${importLook}
        ${retries}

        let cached, attempts = 0;
        ${retried('only the first attempt blocks', '() => void (cached ??= look())')}
        ${retried('flaky without blocking', '() => { expect(++attempts).toBe(2); }')}
      `,
      tests: { 'only the first attempt blocks': fails(looked), 'flaky without blocking': passes() },
    },
  ];
};
