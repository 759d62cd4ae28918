// One server for each framework, and its tests. Every handler that matters calls `fs.statSync` under its own name.
const head = `const fs = require('node:fs');\nconst pause = () => new Promise((resolve) => setTimeout(resolve, 2));`;

/** Nest's decorators, applied by hand so that no transformer is needed. */
const nest = (name, adapter) => `${head}
  require('reflect-metadata');
  const { Controller, Get, Module } = require('@nestjs/common');
  class Cats { async ${name}() { await pause(); return fs.statSync('.').size; } }
  Get(':name')(Cats.prototype, '${name}', Object.getOwnPropertyDescriptor(Cats.prototype, '${name}'));
  Controller('cats')(Cats);
  class App {}
  Module({ controllers: [Cats] })(App);
  module.exports = async () => {
    const app = await require('@nestjs/core').NestFactory.create(App, ${adapter}, { logger: false });
    return app.setGlobalPrefix('${name}').init();
  };`;

const express = (name) => `${head}
  const express = require('${name}');
  const items = express.Router({ mergeParams: true })
    .get('/', function ${name}List(req, res) { res.json(fs.statSync('.').size); })
    .get('/:item', async function ${name}Item(req, res) { await pause(); res.json(fs.statSync('.').size); });
  const admin = express().get('/users/:user', function ${name}Admin(req, res) { res.json(fs.statSync('.').size); });
  const invites = express.Router().get('/accept', function ${name}Invite(req, res) { res.json(fs.statSync('.').size); });
  let cached;
  module.exports = express()
    .use('/${name}/shops/:shop', express.Router().use('/items', items))
    .use('/${name}/admin', admin)
    .use('/${name}/audited', function ${name}Middleware(req, res, next) { fs.statSync('.'); setTimeout(next, 2); })
    .get('/${name}/audited/:thing', (req, res) => res.end())
    .param('token', (req, res, next) => ((req.params.token = 'rewritten'), next()))
    .use('/${name}/invite/:token', invites)
    .param('key', function ${name}Refusal(req, res) { res.status(404).json(fs.statSync('.').size); })
    .get('/${name}/reset/:key', (req, res) => res.end())
    .use('/${name}/empty', express.Router().get('', function ${name}Empty(req, res) { res.json(fs.statSync('.').size); }))
    .use('/${name}/people/:name', function ${name}Mounted(req, res) { res.json(fs.statSync('.').size); })
    .use(/^.${name}.v[a-z]+/, express.Router().get('/x', function ${name}Pattern(req, res) { res.json(fs.statSync('.').size); }))
    .use(['/${name}/one', '/${name}/two'], express.Router().get('/x', function ${name}Either(req, res) { res.json(fs.statSync('.').size); }))
    .get('/${name}/outer', async function ${name}Outer(req, res) {
      await new (require('hono').Hono)().get('/stock/:id', (c) => c.text('1')).request('/stock/1');
      res.json(fs.statSync('.').size);
    })
    .get('/${name}/terms', function ${name}Once(req, res) { res.json((cached ??= fs.statSync('.').size)); })
    .post('/${name}/notes', express.json(), function ${name}Body(req, res) { res.json(fs.statSync('.').size); });`;

const expressTests = (name) => `const app = require('../src/${name}');
  const get = (path) => request(app).get('/${name}' + path).expect(200);
  test('nested', async () => { for (const shop of ['north', 'south']) await get('/shops/' + shop + '/items/hat?key=hunter2'); });
  test('list', () => get('/shops/north/items'));
  test('sub-application', () => get('/admin/users/ada'));
  test('middleware', () => get('/audited/door'));
  test('secret parameters', async () => { await get('/invite/q%2Fhunter2/accept'); await request(app).get('/${name}/reset/hunter2'); });
  test('other mounts', async () => { for (const path of ['/empty', '/people/hunter2', '/vhunter/x', '/two/x', '/outer']) await get(path); });
  test('once', async () => { for (let n = 0; n < 3; n++) await get('/terms'); });
  test('body', () => request(app).post('/${name}/notes').send({ text: 'x'.repeat(80_000) }).expect(200));`;

const expressRoutes = (name) => ({
  [`${name}Item`]: `GET /${name}/shops/:shop/items/:item 2/2`,
  [`${name}List`]: `GET /${name}/shops/:shop/items 1/1`,
  [`${name}Admin`]: `GET /${name}/admin/users/:user 1/1`,
  [`${name}Middleware`]: `GET /${name}/audited/:thing 1/1`,
  [`${name}Invite`]: `GET /${name}/invite/:token/accept 1/1`,
  [`${name}Refusal`]: `GET /${name}/reset/:key 1/1`,
  [`${name}Empty`]: `GET /${name}/empty 1/1`,
  [`${name}Mounted`]: `GET /${name}/people/:name 1/1`,
  [`${name}Pattern`]: `GET /^.${name}.v[a-z]+//x 1/1`,
  [`${name}Either`]: `GET /${name}/two/x 1/1`,
  [`${name}Outer`]: `GET /${name}/outer 1/1`,
  [`${name}Once`]: `GET /${name}/terms 1/3`,
  [`${name}Body`]: `POST /${name}/notes 1/1`,
});

/** `routes` gives, for each function, its site's routes as `route requests/of`. */
export const frameworks = {
  ...Object.fromEntries(
    ['express', 'express4'].map((name) => [
      name,
      { source: express(name), tests: expressTests(name), routes: expressRoutes(name) },
    ]),
  ),
  koa: {
    source: `${head}
      const [Koa, Router] = [require('koa'), require('@koa/router')];
      const posts = new Router().get('/:slug', async function koaPost(ctx) { await pause(); ctx.body = fs.statSync('.').size; });
      const forums = new Router({ prefix: '/koa' }).use('/forums/:forum/posts', posts.routes())
        .use('/members', function koaGuard(ctx) { ctx.body = fs.statSync('.').size; }).get('/members/:name', () => {})
        .get('/docs/:page', function koaDocs(ctx, next) { ctx.body = fs.statSync('.').size; return next(); }).use(() => {});
      module.exports = new Koa().use(forums.routes()).use(function koaRest(ctx) { ctx.body = fs.statSync('.').size; });`,
    tests: `const app = require('../src/koa');
      test('routed', () => request(app.callback()).get('/koa/forums/cats/posts/hello').expect(200));
      test('stopped by router.use', () => request(app.callback()).get('/koa/members/hunter2').expect(200));
      test('followed by router.use', () => request(app.callback()).get('/koa/docs/hunter2').expect(200));
      test('not routed', () => request(app.callback()).get('/koa/files/4711').expect(200));`,
    routes: {
      koaPost: 'GET /koa/forums/:forum/posts/:slug 1/1',
      koaRest: 'GET /koa/files/:id 1/1',
      koaGuard: 'GET /koa/members/:name 1/1',
      koaDocs: 'GET /koa/docs/:page 1/1',
    },
  },
  nestExpress: {
    source: nest('nestExpress', "new (require('@nestjs/platform-express').ExpressAdapter)()"),
    tests: `let app;
      beforeAll(async () => { app = await require('../src/nestExpress')(); });
      afterAll(() => app.close());
      test('cat', () => request(app.getHttpServer()).get('/nestExpress/cats/tom').expect(200));`,
    routes: { 'Cats.nestExpress': 'GET /nestExpress/cats/:name 1/1' },
  },
  nestFastify: {
    source: nest('nestFastify', "new (require('@nestjs/platform-fastify').FastifyAdapter)()"),
    tests: `let app;
      beforeAll(async () => { app = await require('../src/nestFastify')(); await app.getHttpAdapter().getInstance().ready(); });
      afterAll(() => app.close());
      test('injected', async () => { expect((await app.inject({ url: '/nestFastify/cats/tom' })).statusCode).toBe(200); });
      test('by socket', () => request(app.getHttpServer()).get('/nestFastify/cats/kit').expect(200));`,
    routes: { 'Cats.nestFastify': 'GET /nestFastify/cats/:name 2/2' },
  },
  fastify: {
    source: `${head}
      module.exports = require('fastify')().register(async (app) => {
        app.addHook('preHandler', async function fastifyHook() { fs.statSync('.'); });
        app.post('/:sku', async function fastifyItem() { await pause(); return fs.statSync('.').size; });
      }, { prefix: '/fastify/items' });`,
    tests: `const app = require('../src/fastify');
      beforeAll(() => app.ready());
      test('injected', async () => {
        const replies = await Promise.all(['hat', 'cap'].map((sku) => app.inject({ method: 'POST', url: '/fastify/items/' + sku, body: {} })));
        expect(replies.map((reply) => reply.statusCode)).toEqual([200, 200]);
      });
      test('by socket', () => request(app.server).post('/fastify/items/boot').send({}).expect(200));`,
    routes: { fastifyItem: 'POST /fastify/items/:sku 3/3', fastifyHook: 'POST /fastify/items/:sku 3/3' },
  },
  hono: {
    source: `${head}
      const { Hono } = require('hono');
      const books = new Hono().get('/:title', async function honoBook(c) { await pause(); return c.json(fs.statSync('.').size); });
      module.exports = new Hono().basePath('/hono').use(async (c, next) => { await next(); }).get('*', (c, next) => next()).route('/books', books);`,
    tests: `const app = require('../src/hono');
      test('with no socket', async () => { expect((await app.request('/hono/books/emma')).status).toBe(200); });
      test('by socket', () => request(require('@hono/node-server').createAdaptorServer(app)).get('/hono/books/ulysses').expect(200));`,
    routes: { honoBook: 'GET /hono/books/:title 2/2' },
  },
  node: {
    source: `${head}
      // A pre-shared key needs no certificate.
      const key = Buffer.alloc(16, 1);
      const tls = { ciphers: 'PSK', maxVersion: 'TLSv1.2' };
      exports.clientTls = { ...tls, pskCallback: () => ({ psk: key, identity: 'test' }), checkServerIdentity() {} };
      exports.http = require('node:http').createServer((req, res) => {
        req.resume().on('end', function plainEnd() { res.end(String(fs.statSync('.').size)); });
      });
      exports.https = require('node:https').createServer({ ...tls, pskCallback: () => key }, (req, res) => {
        setTimeout(function secureTimer() { res.end(String(fs.statSync('.').size)); }, 2);
      });
      exports.http2 = require('node:http2').createServer(async function secondRequest(req, res) { await pause(); res.end(String(fs.statSync('.').size)); });
      exports.upgrading = require('node:http').createServer().on('upgrade', function handshake(req, socket) { socket.end(String(fs.statSync('.').size)); });
      exports.sessions = require('node:http2').createServer().on('session', (session) =>
        session.on('stream', function ofSession(stream) { stream.respond(); stream.end(String(fs.statSync('.').size)); }));
      exports.streams = require('node:http2').createServer().on('stream', function secondStream(stream) { stream.respond(); stream.end(String(fs.statSync('.').size)); });`,
    tests: `const servers = require('../src/node');
      const { once } = require('node:events');
      async function serving(server, ask) {
        await once(server.listen(0, '127.0.0.1'), 'listening');
        try { await ask(server.address().port); } finally { server.close(); }
      }
      const overHttp2 = (server, path) => serving(server, async (port) => {
        const session = require('node:http2').connect('http://127.0.0.1:' + port);
        await Promise.all([1, 2].map((id) => once(session.request({ ':path': path + id }).resume(), 'end')));
        session.close();
      });
      test('http', () => request(servers.http).put('/plain/550e8400-e29b-41d4-a716-446655440000/v2?key=hunter2').send('text').expect(200));
      test('https', () => serving(servers.https, async (port) => {
        const [response] = await once(require('node:https').get({ host: '127.0.0.1', port, path: '/secure/7', agent: false, ...servers.clientTls }), 'response');
        await once(response.resume(), 'end');
      }));
      test('http2', () => overHttp2(servers.http2, '/second/'));
      test('upgrade', () => serving(servers.upgrading, async (port) => {
        const socket = require('node:net').connect(port, '127.0.0.1');
        await once(socket.resume().end('GET /live HTTP/1.1\\r\\nHost: a\\r\\nConnection: Upgrade\\r\\nUpgrade: chat\\r\\n\\r\\n'), 'close');
      }));
      test('http2 sessions', () => overHttp2(servers.sessions, '/session/'));
      test('http2 streams', () => overHttp2(servers.streams, '/stream/'));`,
    routes: {
      plainEnd: 'PUT /plain/:id/v2 1/1',
      secureTimer: 'GET /secure/:id 1/1',
      secondRequest: 'GET /second/:id 2/2',
      handshake: 'GET /live 1/1',
      ofSession: 'GET /session/:id 2/2',
      secondStream: 'GET /stream/:id 2/2',
    },
  },
  concurrent: {
    source: `${head}
      let release;
      const released = new Promise((resolve) => (release = resolve));
      let waiting = 0;
      // No request ends before all three are in flight.
      const together = () => (++waiting === 3 && release(), released);
      function shared() { return fs.statSync('.').size; }
      module.exports = require('express')()
        .get('/both/left/:id', async (req, res) => { await together(); res.json(shared()); })
        .get('/both/right/:id', async (req, res) => { await together(); res.json(req.params.id === '1' && shared()); });`,
    tests: `const app = require('../src/concurrent');
      for (const path of ['left/1', 'right/1', 'right/2']) test.concurrent(path, () => request(app).get('/both/' + path).expect(200));`,
    routes: { shared: 'GET /both/left/:id 1/1, GET /both/right/:id 1/2' },
  },
};
