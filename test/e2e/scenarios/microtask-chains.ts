// A stall that is many short promise jobs is shown at the loop that keeps them going.
import { fails } from '../../support/scenario';

const get = (path: string) => `
  const to = { host: '127.0.0.1', port: server.address().port, path: '${path}', agent: false };
  await new Promise((resolve) => http.get(to, (reply) => reply.resume().on('end', resolve)));`;

export default [
  {
    name: 'a chain of microtasks in a request',
    options: { only: 'requests', stallMs: 100 },
    files: {
      'src/chain.ts': `
        import http from 'node:http';

        function score() {
          const used = ({ user, system } = (process as any).threadCpuUsage?.() ?? process.cpuUsage()) => (user + system) / 1000;
          let sum = 0;
          for (const end = used() + 10; used() < end; ) for (let n = 0; n < 2e6; n++) sum += n ** 0.5;
          return sum;
        }
        const atOnce = async () => score();
        const afterCache = async () => (await null, score());

        async function scoreAll() {
          for (let n = 0; n < 30; n++) await atOnce(); // @chain
        }
        async function scoreCached() {
          for (let n = 0; n < 30; n++) await afterCache(); // @cached
        }
        export const server = http.createServer(async ({ url }, response) => {
          await (url === '/all' ? scoreAll() : scoreCached());
          response.end();
        });`,
    },
    source: `
      import http from 'node:http';
      import { server } from '../src/chain';
      beforeAll(() => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve)));
      afterAll(() => new Promise((resolve) => server.close(resolve)));`,
    tests: {
      'is shown at its loop': fails(get('/all'), {
        api: 'stall',
        has: [/your code +src\/chain\.ts:\d+:\d+ +scoreAll/, /hot lines .* score\b/, 'the loop at @chain,'],
      }),
      'names its loop when no sample has that as a caller': fails(get('/cached'), {
        api: 'stall',
        has: ['the loop at @cached,'],
      }),
    },
  },
];
