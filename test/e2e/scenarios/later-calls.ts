import { canLoadExpress, fails, passes } from '../../support/scenario';

const stat = (at) => ({ api: 'fs.statSync', at });

export default (context) => [
  {
    name: 'calls that come later',
    files: {
      'src/later.ts': `
        import { EventEmitter } from 'node:events';
        import fs from 'node:fs';

        export async function afterAwait() {
          await fs.promises.stat('.');
          fs.statSync('.'); // @await
        }
        export const scheduled = (schedule: (callback: () => void) => unknown) =>
          new Promise((resolve) => {
            schedule(() => resolve(fs.statSync('.'))); // @scheduled
          });
        export const events = new EventEmitter().on('look', () => fs.statSync('.')); // @listener
        export async function* generate() {
          yield 1;
          yield fs.statSync('.'); // @generator
        }
        export function swallow() {
          try {
            fs.statSync('absent'); // @swallowed
          } catch {}
        }
      `,
    },
    source: `
      import fs from 'node:fs';
      import { afterAwait, events, generate, scheduled, swallow } from '../src/later';
    `,
    tests: {
      'after an await': fails('await afterAwait();', stat('await')),
      'in a timer': fails('await scheduled((run) => setTimeout(run, 1));', stat('scheduled')),
      'in nextTick': fails('await scheduled(process.nextTick);', stat('scheduled')),
      'in a microtask': fails('await scheduled(queueMicrotask);', stat('scheduled')),
      'in an I/O callback': fails(`await scheduled((run) => fs.stat('.', run));`, stat('scheduled')),
      'in a listener': fails(`events.emit('look');`, stat('listener')),
      'in a generator': fails('for await (const value of generate()) void value;', stat('generator')),
      'inside a try/catch': fails('swallow();', stat('swallowed')),
      'passed as a callback itself': fails(`await Promise.resolve('.').then(fs.statSync);`, {
        api: 'fs.statSync',
      }),
      'beside a failure of its own': fails(`swallow(); throw new Error('its own failure');`, {
        ...stat('swallowed'),
        has: ['its own failure'],
      }),
      'a failure of its own alone': fails(`throw new Error('its own failure');`, {
        has: ['its own failure'],
        lacks: ['BlockingError'],
      }),
      'the next test starts clean': passes(`await fs.promises.stat('.');`),
    },
  },
  {
    name: 'a server started elsewhere',
    when: canLoadExpress(context),
    files: {
      'views/page.ejs': '<p><%= 1 %></p>',
      'src/server.ts': `
        import fs from 'node:fs';
        import http from 'node:http';
        import ejs from 'ejs';
        import express from 'express';

        export function start() {
          const app = express().set('view engine', 'ejs').engine('ejs', ejs.renderFile);
          app.get('/quiet', async (request, response) => response.json(await fs.promises.stat('.')));
          app.get('/blocking', (request, response) => response.json(fs.statSync('.'))); // @handler
          app.get('/page', function renderPage(request, response) {
            response.render('page'); // @render
          });
          return new Promise((resolve) => {
            const server = app.listen(0, '127.0.0.1', () => resolve(server));
          });
        }

        export const get = (server, path: string) =>
          new Promise((resolve, reject) => {
            const target = { host: '127.0.0.1', port: server.address().port, path, agent: false };
            http.get(target, (response) => response.resume().on('end', () => resolve(response.statusCode)))
              .on('error', reject);
          });
      `,
    },
    source: `
      import { get, start } from '../src/server';

      let shared, fromTest;
      beforeAll(async () => void (shared = await start()));
      afterAll(() => Promise.all([shared, fromTest].map((server) => new Promise((done) => server.close(done)))));
    `,
    tests: {
      'a handler that blocks': fails(`await get(shared, '/blocking');`, stat('handler')),
      'a handler that does not': passes(`expect(await get(shared, '/quiet')).toBe(200);`),
      'a call hidden in a dependency': fails(`await get(shared, '/page');`, {
        ...stat('render'),
        function: 'renderPage',
        has: [/express +lib\/view\.js:\d+/, 'views/page.ejs'],
      }),
      'starting a server': passes('fromTest = await start();'),
      "an earlier test's server": fails(`await get(fromTest, '/blocking');`, stat('handler')),
    },
  },
];
