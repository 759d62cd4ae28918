import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { moduleLoads } from '../src/hooks/module-loads';
import { httpServers } from '../src/requests/http/servers';
import { requests, routeOf } from '../src/requests/request';
import { notices } from '../src/support/notices';

const route = () => requests.current() && routeOf(requests.current());
const get = (path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;

/** Gives a server and one connection to it. */
async function connect(listener) {
  const server = http.createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = net.connect(server.address().port, '127.0.0.1').resume();
  onTestFinished(() => void (client.destroy(), server.close()));
  return { server, client };
}

beforeEach(() => {
  httpServers.setUp(moduleLoads, notices);
  requests.follow(true);
});
afterEach(() => {
  requests.follow(false);
  httpServers.dispose();
});

test('requests that arrive together on one connection each keep their own route', async () => {
  const seen = [];
  const { client } = await connect((req, res) => {
    seen.push(`${req.url} begins in ${route()}`);
    res.on('finish', () => seen.push(`${req.url} ends in ${route()}`));
    setImmediate(() => res.end());
  });
  client.write(get('/a') + get('/b'));
  await vi.waitUntil(() => seen.length === 4, 20_000);
  expect(seen).toEqual([
    '/a begins in GET /a',
    '/b begins in GET /b',
    '/a ends in GET /a',
    '/b ends in GET /b',
  ]);
});

test("what runs ahead of a request is no part of its connection's last one", async () => {
  const seen = [];
  const note = () => seen.push(route());
  subscribe('http.server.request.start', note);
  onTestFinished(() => void unsubscribe('http.server.request.start', note));
  const { client } = await connect((req, res) => res.end());
  client.write(get('/a') + get('/b'));
  await vi.waitUntil(() => seen.length === 2, 20_000);
  expect(seen).toEqual([undefined, undefined]);
});

test("listeners of a request that has just ended run as a part of it, whoever's code emits", async () => {
  const seen = [];
  let ended;
  const { client } = await connect((req, res) => {
    for (const message of [req, res]) message.on('late', () => seen.push(route()));
    res.on('close', () => (ended = [req, res])).end();
  });
  client.write(get('/a'));
  await vi.waitUntil(() => ended, 20_000);
  for (const message of ended) message.emit('late');
  expect(seen).toEqual(['GET /a', 'GET /a']);
});

test("a request that was handed another's response ends when the other one answers", async () => {
  const begun = [];
  onTestFinished(requests.onBegin((request) => begun.push(request)));
  const inner = http.createServer(() => {});
  let isClosed = false;
  const { client } = await connect((req, res) => {
    inner.emit('request', Object.assign(Object.create(req), { url: '/inner' }), res);
    res.on('close', () => (isClosed = true)).end();
  });
  client.write(get('/outer'));
  await vi.waitUntil(() => isClosed, 20_000);
  expect(begun.map(({ name }) => name)).toEqual(['GET /outer', 'GET /inner']);
});

test('code that emits a request by itself does not go on as a part of it', () => {
  let inside;
  const server = http.createServer(() => (inside = route()));
  const req = Object.assign(new http.IncomingMessage(), { method: 'GET', url: '/made', httpVersion: '1.1' });
  server.emit('request', req, new http.ServerResponse(req));
  expect([inside, route()]).toEqual(['GET /made', undefined]);
});

test('a request that is emitted again stays one request', async () => {
  const begun = vi.fn();
  onTestFinished(requests.onBegin(begun));
  const { server, client } = await connect((req, res) => res.end(route()));
  server.on('checkContinue', (req, res) => setImmediate(() => server.emit('request', req, res)));
  client.write(get('/a').replace('Host', 'Expect: 100-continue\r\nHost'));
  expect(String(await once(client, 'data'))).toMatch(/GET \/a$/);
  expect(begun).toHaveBeenCalledOnce();
});
