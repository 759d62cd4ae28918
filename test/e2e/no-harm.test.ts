// The same programs print the same with and without loopguard.
import { describe, expect, test } from 'vitest';
import { nodeMajor } from '../support/evaluate';
import { createProject } from '../support/project';
import { LONG } from '../support/repeats';

const RECOMMENDED = { 'loopguard.config.json': { only: 'app', stallMs: 100, hangMs: 30_000 } };
const MONITOR = ['--import', 'loopguard/register'];

/** Prints the answer to each path. */
const ask = (listener, ...paths) => `
  const server = require('node:http').createServer(${listener}).listen(0, '127.0.0.1', async () => {
    for (const path of ${JSON.stringify(paths)}) console.log(await (await fetch('http://127.0.0.1:' + server.address().port + path)).text());
    server.close().closeAllConnections();
  });`;

/** All that code can tell of an object. Node 20 keeps the store of any AsyncLocalStorage under symbols of these names. */
const SHAPE = `const shapeOf = (object) => {
  const own = Reflect.ownKeys(object).filter((key) => !/async_id|kResourceStore/.test(String(key)));
  const listed = [];
  for (const key in object) listed.push(key);
  return [own.map((key) => String(key) + Object.keys(Object.getOwnPropertyDescriptor(object, key))), listed.sort()];
};`;

const express = (name) => `${SHAPE}
  const express = require('${name}');
  const inner = express.Router().get('/item/:id', (req, res) => res.done());
  const api = express.Router().get('/batch', (req, res) => {
    const copy = Object.assign(Object.create(req), { url: '/item/3', baseUrl: '' });
    inner.handle(copy, { done: () => res.json([req.baseUrl, req.route.path, copy.route.path]) }, () => res.end());
  });
  const app = express()
    .use('/shape', (req, res) => res.json(['route' in req, [req, res, req.socket.server, app].map(shapeOf)]))
    .use('/api', api)
    .use((req, res, next) => ((req.baseUrl = new URL('http://shop.test')), next()))
    .get('/ping', (req, res) => res.send(String(req.baseUrl)));
  ${ask('app', '/shape', '/api/batch', '/ping', '/missing')}`;

const PROGRAMS = {
  express: express('express'),
  express4: express('express4'),
  koa: `${SHAPE}
    const router = new (require('@koa/router'))().get('/a/:id', (ctx) => { ctx.body = [ctx._matchedRoute, shapeOf(ctx)]; });
    const app = new (require('koa'))().use(router.routes()).use((ctx) => { ctx.body = ['_matchedRoute' in ctx, shapeOf(ctx.req)]; });
    ${ask('app.callback()', '/a/1', '/b')}`,
  hono: `${SHAPE}
    const app = new (require('hono').Hono)().get('/a', (c) => c.json([shapeOf(app), shapeOf(c.req)]));
    setTimeout(async () => {
      const response = app.request('/a');
      console.log(response instanceof Promise, await (await response).text());
    });`,
  fastify: `${SHAPE}
    const app = require('fastify')().get('/a', async (request, reply) => [request, request.raw, reply.raw].map(shapeOf));
    app.inject('/a').then(({ body }) => console.log(body));`,
  'a process and its rejections': `
    process.on('unhandledRejection', (error) => console.log('unhandled', error.message));
    const app = new (require('hono').Hono)().onError((error) => { throw error; }).get('/', async () => { throw new Error('its own'); });
    setTimeout(() => {
      app.request('/');
      console.log(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGUSR1'].map((name) => process.listenerCount(name)), Error.stackTraceLimit);
    });`,
};

/** These fill the stack or the heap. */
const FILLING = {
  'a full stack': `
    const fs = require('node:fs');
    const descend = () => (fs.existsSync('a'), 1 + descend());
    setTimeout(() => { try { descend(); } catch ({ name }) { console.log(name); } });`,
  'a poll that awaits itself': `
    async function poll(left) {
      require('node:fs').existsSync('stop');
      if (left === 0) return console.log('done');
      await new Promise(setImmediate);
      await poll(left - 1);
    }
    setTimeout(poll, 0, 7000);`,
};

describe.concurrent('the monitor changes nothing in', () => {
  async function expectSameOutput([, program], { expect }) {
    const project = createProject({ 'main.cjs': program, ...RECOMMENDED });
    const run = (flags) => project.exec(['--max-old-space-size=128', ...flags, 'main.cjs']);
    const [bare, watched] = [await run([]), await run(MONITOR)];
    expect(bare, bare.output).toMatchObject({ status: 0, stdout: expect.stringMatching(/\w/) });
    expect(watched, watched.stderr).toMatchObject({ status: 0, stdout: bare.stdout });
    expect(watched.stderr).not.toMatch(/an error occurred|could not be hooked|monitor is off/);
  }
  test.for(Object.entries(PROGRAMS))('%s', expectSameOutput);
  test.for(Object.entries(FILLING))('%s', LONG, expectSameOutput);
});

const BLOCKS = `setTimeout(() => { require('node:fs').existsSync('a'); console.log('served'); });`;
const monitored = (files, flags = [], env = {}) =>
  createProject({ 'main.cjs': BLOCKS, ...files }).exec([...flags, ...MONITOR, 'main.cjs'], { env });

test("under Node's permission model it sees calls, and says that it cannot see stalls", async () => {
  const flag = nodeMajor < 22 ? '--experimental-permission' : '--permission';
  const { status, stdout, stderr } = await monitored(RECOMMENDED, [flag, '--allow-fs-read=*']);
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'served\n' });
  expect(stderr).toMatch(/stallMs is off: Node's permission model[^]*fs\.existsSync/);
});

test('a config that cannot be read stops no server', async () => {
  expect(await monitored({ 'loopguard.config.json': { stallMS: 1 } })).toMatchObject({
    status: 0,
    stdout: 'served\n',
    stderr: expect.stringMatching(/^loopguard: the monitor is off: .*unknown key "stallMS"/),
  });
});

test("an error of loopguard's own is said, and NODE_DEBUG tells where, and what was hooked", async () => {
  // A URL whose getter throws makes loopguard fail where Node would not even look.
  const main = `require('express');
    setTimeout(() => {
      const path = Object.defineProperty(Buffer.from('a'), 'protocol', { get() { if (/loopguard/.test(new Error().stack.split('\\n')[2])) throw new Error('odd'); } });
      console.log(require('node:fs').existsSync(path));
    });`;
  const { status, stdout, stderr } = await monitored({ 'main.cjs': main }, [], { NODE_DEBUG: 'loopguard' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'false\n' });
  expect(stderr).toMatch(/^LOOPGUARD \d+: hooked express 5\.\d+\.\d+ in /m);
  expect(stderr).toMatch(/^LOOPGUARD \d+: swallowed an error while recording a call: Error: odd\n +at /m);
  expect(stderr).toMatch(
    /^loopguard: an error occurred while recording a call, so some blocking may go unseen: odd/m,
  );
});

test('calls are still seen after the program has filled its stack, wherever that happened', async () => {
  const main = `const fs = require('node:fs');
    const watcher = require('loopguard').monitor({ stallMs: 5000, allow: [{ api: 'fs.statSync', underMs: 60_000 }], onBlocking() {} });
    // On its way back, it makes a call with each amount of room.
    function descend(levels = 0) {
      try { levels = descend(); } catch {}
      if (levels < 400) try { fs.statSync('.'); } catch {}
      return levels + 1;
    }
    setTimeout(() => {
      descend();
      fs.existsSync('a');
      console.log(watcher.stats().findings.map(({ api }) => api).join());
    });`;
  expect(await createProject({ 'main.cjs': main }).exec(['main.cjs'])).toMatchObject({
    stdout: 'fs.existsSync\n',
  });
});

test('what onBlocking goes on to block does not call it again', async () => {
  const main = `const fs = require('node:fs');
    let calls = 0;
    require('loopguard').monitor({ async onBlocking() { if (++calls < 50) { await null; fs.existsSync('b'); setImmediate(() => fs.existsSync('c')); } } });
    setTimeout(() => { fs.existsSync('a'); setTimeout(() => { fs.existsSync('d'); console.log(calls); }, 20); });`;
  expect(await createProject({ 'main.cjs': main }).exec(['main.cjs'])).toMatchObject({ output: '2\n' });
});

test.each([
  ['NODE_V8_COVERAGE', [], { NODE_V8_COVERAGE: 'coverage' }],
  ['--cpu-prof', ['--cpu-prof'], {}],
])('under %s a stall is found, and no profile is printed', async (_, flags, env) => {
  const main = `const watcher = require('loopguard').monitor({ stallMs: 100, onBlocking() {} });
    setTimeout(function hot() {
      for (const start = process.cpuUsage(); process.cpuUsage(start).user < 500_000; ) 'ab'.repeat(1e5).indexOf('c');
      setTimeout(() => console.log(watcher.stats().findings.map((finding) => finding.function).join()), 50);
    });`;
  const { output } = await createProject({ 'main.cjs': main }).exec([...flags, 'main.cjs'], { env });
  expect(output).toBe('hot\n');
});

test.each([
  ['stack', /function callPathAbove\(.*\) \{/, '$& return;', 'the stack of the call could not be read'],
  [
    'judging',
    /function judgeCalls\(.*\) \{/,
    '$& return;',
    'it was recorded, but no finding named its caller',
  ],
])('the start-up check notices a broken %s', async (_, pattern, replacement, cause) => {
  const breaker = `const { prototype } = require('node:module');
    const compile = prototype._compile;
    prototype._compile = function (code, ...rest) { return compile.call(this, code.replace(${pattern}, '${replacement}'), ...rest); };`;
  const { stderr } = await monitored({ 'break.cjs': breaker }, ['--require', './break.cjs']);
  expect(stderr).toContain(
    `the start-up check made a blocking call and did not see it, so nothing would be guarded: ${cause}`,
  );
});
