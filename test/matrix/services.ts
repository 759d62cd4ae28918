// A small service for each kind of request. Each calls its handlers in `exercise`, and `blocks('name')` makes a handler.

const blocks = (name) =>
  `async function ${name}() { await new Promise((resolve) => setTimeout(resolve, 1)); return statSync('.').size; }`;

const serving = `async function serving(server, ask) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try { await ask('127.0.0.1:' + server.address().port); } finally { server.close(); server.closeAllConnections(); }
}`;

const graphql = (name) => ({
  source: `import { buildSchema, executeSync, graphql, parse } from '${name}';
    ${blocks('orders')}
    const schema = buildSchema('type Query { ${name}(key: String): Int, ping: Int } type Mutation { save: Int }');
    const rootValue = { ${name}: orders, ping: () => 1, save: function save() { return statSync('.').size; } };
    async function exercise() {
      for (const source of ['query ${name}Orders { ${name}(key: "hunter2") }', '{ ping }', '{ ...F } fragment F on Query { alias: ${name} }'])
        await graphql({ schema, source, rootValue });
      executeSync({ schema, rootValue, document: parse('query A { ping } mutation ${name}Save { save }'), operationName: '${name}Save' });
    }`,
  routes: {
    orders: `graphql query ${name} 1/1, graphql query ${name}Orders 1/1`,
    save: `graphql mutation ${name}Save 1/1`,
  },
});

const yoga = (name, operation) => ({
  source: `import { createSchema, createYoga } from '${name}';
    ${blocks('stock')}
    const yoga = createYoga({ schema: createSchema({ typeDefs: 'type Query { stock: Int }', resolvers: { Query: { stock } } }) });
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"query":"query ${operation} { stock }"}' };
    async function exercise() {
      await (await yoga.fetch('http://127.0.0.1/graphql', init)).text();
      await serving(createServer(yoga), async (host) => (await fetch('http://' + host + '/graphql', init)).text());
    }`,
  routes: { stock: `graphql query ${operation} 2/2` },
});

const mcp = (tool, imports) => ({
  source: `${imports}
    ${blocks('search')}
    async function exercise() {
      const server = new McpServer({ name: 'shop', version: '1' });
      server.registerTool('${tool}', {}, async () => (await search(), { content: [] }));
      const [near, far] = InMemoryTransport.createLinkedPair();
      await server.connect(far);
      await new Promise((resolve) => {
        near.onmessage = resolve;
        near.send({ jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: '${tool}', arguments: { key: 'hunter2' } } });
      });
      await server.close();
    }`,
  routes: { search: `mcp ${tool} 1/1` },
});

const hono = (name) => ({
  source: `import { Hono } from '${name}';
    import { createAdaptorServer } from '@hono/node-server';
    ${blocks('user')}
    const app = new Hono().get('*', (c, next) => next()).get('/${name}/:user', async (c) => c.json(await user()));
    async function exercise() {
      await app.request('/${name}/hunter2');
      await serving(createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }), async (host) => (await fetch('http://' + host + '/${name}/ada')).text());
    }`,
  routes: { user: `GET /${name}/:user 2/2` },
});

/** `routes` gives, for each function, its routes as `route requests/of`. `since` is the Node that the package needs. */
export const services = {
  graphql: graphql('graphql'),
  graphql17: { ...graphql('graphql17'), since: 22 },
  apollo: {
    source: `import { ApolloServer } from '@apollo/server';
      ${blocks('prices')}
      async function exercise() {
        const server = new ApolloServer({ typeDefs: 'type Query { prices: Int }', resolvers: { Query: { prices } } });
        await server.executeOperation({ query: 'query Prices { prices }' });
        await server.stop();
      }`,
    routes: { prices: 'graphql query Prices 1/1' },
  },
  yoga: { ...yoga('graphql-yoga', 'Stock'), since: 22 },
  yoga5: yoga('yoga5', 'OldStock'),
  trpc: {
    source: `import { initTRPC } from '@trpc/server';
      import { createHTTPServer } from '@trpc/server/adapters/standalone';
      ${blocks('list')}
      const t = initTRPC.context().create();
      const router = t.router({ orders: { list: t.procedure.concat(t.procedure).query(list) } });
      async function exercise() {
        await t.createCallerFactory(router)({}).orders.list();
        await serving(createHTTPServer({ router }), async (host) => (await fetch('http://' + host + '/orders.list,orders.list?batch=1')).text());
      }`,
    routes: { list: 'trpc orders.list 3/3' },
  },
  ws: {
    source: `import { WebSocket, WebSocketServer } from 'ws';
      ${blocks('onFrame')}
      const server = createServer();
      new WebSocketServer({ server }).on('connection', function onOpen(socket) {
        statSync('.');
        socket.on('message', async () => socket.send(String(await onFrame())));
      });
      const exercise = () => serving(server, async (host) => {
        const socket = new WebSocket('ws://' + host + '/live/4711?key=hunter2');
        await once(socket, 'open');
        for (let n = 0; n < 2; n++) await (socket.send('hunter2'), once(socket, 'message'));
        socket.terminate();
      });`,
    routes: { onFrame: 'ws /live/:id 2/2', onOpen: 'GET /live/:id 1/1' },
  },
  socketIo: {
    source: `import { Server } from 'socket.io';
      import { io } from 'socket.io-client';
      ${blocks('onChat')}
      const server = createServer();
      const live = new Server(server);
      live.on('connection', (socket) => socket.on('chat', async (text, reply) => reply(await onChat())));
      const exercise = () => serving(server, async (host) => {
        for (const transport of ['websocket', 'polling']) {
          const socket = io('http://' + host, { transports: [transport], forceNew: true, reconnection: false });
          await socket.emitWithAck('chat', 'hunter2');
          await new Promise((resolve) => (socket.on('disconnect', resolve), live.engine.close()));
        }
      });`,
    routes: { onChat: 'socket.io chat 2/2' },
  },
  mcp: mcp(
    'search',
    `import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
    import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js';`,
  ),
  mcp2: mcp('find', `import { InMemoryTransport, McpServer } from '@modelcontextprotocol/server';`),
  hono: { ...hono('hono'), since: 22, isOnlyEsm: true },
  hono4: { ...hono('hono4'), isOnlyEsm: true },
  koa: {
    source: `import Koa from 'koa';
      import mount from 'koa-mount';
      import { Router } from '@koa/router';
      ${blocks('page')}
      const router = new Router().use((ctx, next) => next()).get('/docs/{*rest}', async (ctx) => { ctx.body = await page(); });
      const app = new Koa().use(mount('/v1', new Koa().use(router.routes())));
      const exercise = () => serving(createServer(app.callback()), async (host) => (await fetch('http://' + host + '/v1/docs/hunter2')).text());`,
    routes: { page: 'GET /v1/docs/{*rest} 1/1' },
  },
  bcryptjs: {
    source: `import { hashSync } from 'bcryptjs';
      import { asRequest } from 'loopguard';
      const exercise = () => asRequest('job hash', function hash() { hashSync('a', 4); });`,
    routes: { hash: 'job hash 1/1' },
  },
};

const HEAD = `import { once } from 'node:events';\nimport { statSync } from 'node:fs';\nimport { createServer } from 'node:http';`;

/** The text of a service as an ES module or as CommonJS. */
export function moduleOf({ source }, isEsm) {
  const text = `${HEAD}\n${serving}\n${source}\n`;
  if (isEsm) return `${text}export { exercise };`;
  return `${text.replace(/import (.*) from ('.*');/g, 'const $1 = require($2);')}exports.exercise = exercise;`;
}
