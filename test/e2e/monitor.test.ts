import fs from 'node:fs';
import { expect, test } from 'vitest';
import { nodeMajor } from '../support/evaluate';
import { createProject } from '../support/project';
import { LONG } from '../support/repeats';

const app = `import fs from 'node:fs';
import express from 'express';
fs.readFileSync('package.json');
export const app = express();
app.get('/quiet', async (request, response) => response.json(await fs.promises.stat('.')));
app.get('/read', function read(request, response) {
  response.send(fs.readFileSync('package.json', 'utf8'));
});
app.get('/legacy', function legacy(request, response) { response.json(fs.statSync('.')); });
export const listen = () => new Promise((resolve) => {
  const server = app.listen(0, '127.0.0.1', () => resolve(server));
});
export const get = (server, path) => fetch('http://127.0.0.1:' + server.address().port + path).then((r) => r.text());
`;

/** Runs a script that prints JSON, with the app listening as `server`. */
async function runServer(script, { files = {}, flags = [], env = {} } = {}) {
  const main = `
    import { monitor } from 'loopguard';
    import { app, get, listen } from './app.mjs';
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const server = await listen();
    try { console.log(JSON.stringify((await (async () => { ${script} })()) ?? null)); } finally { server.close(); }`;
  const result = await createProject({ 'app.mjs': app, 'main.mjs': main, ...files }).exec(
    [...flags, 'main.mjs'],
    { env },
  );
  expect(result.status, result.output).toBe(0);
  return { ...result, value: JSON.parse(result.stdout) };
}

const requests = `for (const path of ['/quiet', '/read', '/read', '/legacy']) await get(server, path);`;

test.each(['--import', '--require'])(
  '%s loopguard/register prints each site once, and obeys the config',
  async (flag) => {
    const files = { 'loopguard.config.json': { mode: 'throw', allow: [{ function: 'legacy' }] } };
    const { stderr } = await runServer(requests, { files, flags: [flag, 'loopguard/register'] });
    expect(stderr.match(/fs\.\w+Sync\(.*\n.*/g)).toEqual([
      expect.stringMatching(/readFileSync.*\n.*app\.mjs:7:20 +read$/),
    ]);
  },
);

test('LOOPGUARD=off leaves the server alone', async () => {
  const options = { flags: ['--import', 'loopguard/register'], env: { LOOPGUARD: 'off' } };
  expect(await runServer(`${requests} return monitor().active;`, options)).toMatchObject({
    stderr: '',
    value: false,
  });
});

test('findings go to onBlocking with their context, and stats() folds them by site', async () => {
  const { value, stderr } = await runServer(`
    const seen = [];
    let serial = 0;
    const watcher = monitor({ context: () => ++serial, onBlocking: (finding) => seen.push(finding) });
    ${requests}
    return { seen, ...watcher.stats() };`);
  expect(stderr).toBe('');
  expect(value.seen).toMatchObject([
    { api: 'fs.readFileSync', file: 'app.mjs', line: 7, count: 1, context: 1 },
    { api: 'fs.readFileSync', count: 1, context: 2 },
    { api: 'fs.statSync', function: 'legacy', context: 3 },
  ]);
  expect(value.findings).toHaveLength(2);
  expect(value.findings.find(({ line }) => line === 7)).toMatchObject({ count: 2, context: 1 });
});

test('stats() counts the requests of each route, and only obeys them', async () => {
  const { value } = await runServer(`
    const { statSync } = await import('node:fs');
    let terms;
    app.get('/terms/:language', (request, response) => response.json((terms ??= statSync('.'))));
    const watcher = monitor({ only: 'requests', onBlocking() {} });
    statSync('.');
    for (const path of ['/read', '/read', '/terms/en', '/terms/de', '/terms/fr']) await get(server, path);
    return watcher.stats().findings.map(({ group, routes }) => ({ group, routes }));`);
  expect(value.sort((a, b) => a.routes[0].of - b.routes[0].of)).toEqual([
    { group: 'request', routes: [{ route: 'GET /read', requests: 2, of: 2 }] },
    { group: 'request', routes: [{ route: 'GET /terms/:language', requests: 1, of: 3 }] },
  ]);
});

test("the server's thread parses nothing, also for a rule that needs a name", async () => {
  const main = `
    import { createRequire } from 'node:module';
    import { monitor } from 'loopguard';
    import { get, listen } from './app.mjs';
    const server = await listen();
    monitor({ allow: [{ function: 'legacy' }] });
    for (const path of ['/legacy', '/read']) await get(server, path);
    process.stdin.resume().on('end', () => {
      console.log(Object.keys(createRequire(import.meta.url).cache).some((file) => /@babel.parser/.test(file)));
      server.close();
    });`;
  const { child, done } = createProject({ 'app.mjs': app, 'main.mjs': main }).start(['main.mjs'], {
    stdin: 'pipe',
  });
  child.stderr.once('data', () => child.stdin.end());
  const { stdout, stderr } = await done;
  expect(stderr).toMatch(/app\.mjs:7:20 +read$/m);
  expect(stderr).not.toContain('legacy');
  expect(stdout).toBe('false\n');
});

test('pause, resume and stop', async () => {
  const { value } = await runServer(`
    const watcher = monitor({ onBlocking() {} });
    const steps = [];
    for (const step of ['pause', 'resume', 'resume', 'stop', 'resume']) {
      watcher[step]();
      await get(server, '/read');
      steps.push([watcher.active, watcher.stats().findings[0]?.count ?? 0]);
    }
    return steps;`);
  expect(value).toEqual([
    [false, 0],
    [true, 1],
    [true, 2],
    [false, 2],
    [false, 2],
  ]);
});

test('a pause is no lag', async () => {
  const { value } = await runServer(`
    const startedAt = performance.now();
    const watcher = monitor();
    await pause(30);
    watcher.pause();
    const pausedAt = performance.now();
    await pause(Math.max(300, 3 * (pausedAt - startedAt)));
    const pausedMs = performance.now() - pausedAt;
    watcher.resume();
    await pause(30);
    return { lagMs: watcher.stats().lag.maxMs, runningMs: performance.now() - startedAt - pausedMs };`);
  // However slow the machine, no lag is longer than the monitor ran.
  expect(value.lagMs).toBeGreaterThan(0);
  expect(value.lagMs).toBeLessThan(value.runningMs);
});

test('a callback that throws is reported once, and the request is served', async () => {
  const { value, stderr } = await runServer(`
    monitor({ onBlocking() { throw new Error('it broke'); } });
    return [await get(server, '/read'), await get(server, '/read')];`);
  expect(value).toEqual([expect.stringContaining('private'), expect.stringContaining('private')]);
  expect(stderr.match(/onBlocking.*it broke/g)).toHaveLength(1);
});

test("a stall inside one of Node's built-ins is placed at the line that called it", async () => {
  const { value } = await runServer(`
    const watcher = monitor({ stallMs: 100, onBlocking() {} });
    app.get('/hot', function hot(request, response) {
      for (let start = process.cpuUsage(), used = 0; used < 400_000; used = process.cpuUsage(start).user) process.resourceUsage();
      response.end();
    });
    await pause(50);
    await get(server, '/hot');
    await pause(50);
    return watcher.stats().findings;`);
  expect(value).toMatchObject([{ kind: 'stall', file: 'main.mjs', function: 'hot', line: 9 }]);
});

test('lag shows in stats() and raises alerts, and a stall names its line', async () => {
  const { value } = await runServer(`
    const alerts = [];
    const lag = { warnMs: 50, criticalMs: 250 };
    const watcher = monitor({ lag, stallMs: 100, onLag: (alert) => alerts.push(alert), onBlocking() {} });
    app.get('/hot', function hot(request, response) {
      for (const start = process.cpuUsage(); process.cpuUsage(start).user < 400_000; ) 'ab'.repeat(1e5).indexOf('c');
      response.end();
    });
    await pause(50);
    await get(server, '/hot');
    await pause(50);
    return { alerts, ...watcher.stats() };`);
  expect(value.alerts.find(({ level }) => level === 'critical').lagMs).toBeGreaterThanOrEqual(250);
  expect(value.lag.maxMs).toBeGreaterThan(250);
  expect(value.lag.p50Ms).toBeLessThanOrEqual(value.lag.p99Ms);
  expect(value.lag.meanMs).toBeLessThan(value.lag.maxMs);
  expect(value.findings).toMatchObject([{ kind: 'stall', file: 'main.mjs', function: 'hot' }]);
});

const STALLING = `
  const watcher = monitor({ stallMs: 20, onBlocking() {} });
  await pause(50);
  for (const start = process.cpuUsage(); process.cpuUsage(start).user < 200_000; ) 'ab'.repeat(1e5).indexOf('c');
  await pause(50);
  return watcher.stats().findings.map(({ kind }) => kind);`;

test('under a debugger, stall detection stands down and says so', async () => {
  expect(await runServer(STALLING)).toMatchObject({ value: ['stall'], stderr: '' });
  const { value, stderr } = await runServer(STALLING, { flags: ['--inspect=127.0.0.1:0'] });
  expect(value).toEqual([]);
  expect(stderr).toMatch(/stallMs is off: a debugger/);
});

test("so it does, before Node 24, with a flag that can hang V8's profiler", async () => {
  const off = /stallMs is off: V8's profiler can hang under --interpreted-frames-native-stack/;
  expect(await runServer(STALLING, { flags: ['--interpreted-frames-native-stack'] })).toMatchObject(
    nodeMajor < 24 ? { value: [], stderr: expect.stringMatching(off) } : { value: ['stall'], stderr: '' },
  );
});

test('stall detection opens no port', async () => {
  const script = `monitor({ stallMs: 100 }); return (await import('node:inspector')).url() ?? 'closed';`;
  expect((await runServer(script)).value).toBe('closed');
});

test('memory stays bounded, however many call paths there are', LONG, async () => {
  const script = `
    const { statSync } = await import('node:fs');
    const watcher = monitor({ onBlocking() {} });
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    const descend = (bits, left) => (left === 0 ? statSync('.') : bits & 1 ? descend(bits >> 1, left - 1) : descend(bits >> 1, left - 1));
    const calls = (from, to) => new Promise((resolve) => setTimeout(() => { for (let i = from; i < to; i++) descend(i, 16); resolve(); }));
    await calls(0, 10);
    const before = heap();
    await calls(10, 30_000);
    return [heap() - before, watcher.stats().findings.map(({ count }) => count)];`;
  const { value } = await runServer(script, { flags: ['--expose-gc'] });
  expect(value[0]).toBeLessThan(25e6);
  expect(value[1]).toEqual([30_000]);
});

test('a request that waits to be counted does not keep its req', async () => {
  const script = `
    monitor();
    const seen = [];
    app.get('/users/:id', (request, response) => (seen.push(new WeakRef(request)), response.end()));
    for (let id = 0; id < 20; id++) await get(server, '/users/' + id);
    gc();
    return seen.filter((each) => each.deref()).length;`;
  // A socket may still have its last one.
  expect((await runServer(script, { flags: ['--expose-gc'] })).value).toBeLessThan(5);
});

test("the manual's OpenTelemetry recipe puts calls, stalls and busy-waits on their request's trace", async () => {
  const manual = fs.readFileSync(new URL('../../docs/monitor.md', import.meta.url), 'utf8');
  const recipe = /## OpenTelemetry[^]*?```js\n([^]*?)```/.exec(manual)[1];
  const script = `
    const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = await import('@opentelemetry/sdk-trace-node');
    const exporter = new InMemorySpanExporter();
    const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
    provider.register();
    await import('./recipe.mjs');
    app.get('/hot', function hot(request, response) {
      for (const start = process.cpuUsage(); process.cpuUsage(start).user < 500_000; ) 'ab'.repeat(1e5).indexOf('c');
      response.end();
    });
    app.get('/wait', function wait(request, response) {
      for (const end = Date.now() + 400; Date.now() < end; );
      response.end();
    });
    server.removeAllListeners('request').on('request', (request, response) =>
      provider.getTracer('app').startActiveSpan(request.url, (span) => app(request, response.on('finish', () => span.end()))));
    for (const path of ['/quiet', '/read', '/hot', '/wait']) await get(server, path);
    const spans = () => exporter.getFinishedSpans();
    const findingsOf = (request) => spans().filter((span) => span.parentSpanContext?.spanId === request.spanContext().spanId);
    for (let waits = 0; spans().length < 7 && waits < 1500; waits++) await pause(20);
    return spans().filter(({ name }) => name[0] === '/').map((span) => [span.name, findingsOf(span).map(({ attributes }) => attributes)]);`;
  const { value } = await runServer(script, { files: { 'recipe.mjs': recipe } });
  expect(value).toMatchObject([
    ['/quiet', []],
    ['/read', [{ 'loopguard.api': 'fs.readFileSync', 'code.file.path': 'app.mjs', 'code.line.number': 7 }]],
    ['/hot', [{ 'loopguard.api': 'stall', 'code.function.name': 'hot' }]],
    ['/wait', [{ 'loopguard.api': 'busy-wait', 'code.function.name': 'wait' }]],
  ]);
});
