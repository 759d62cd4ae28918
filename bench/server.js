// The monitor on an Express server under load. This process is the client.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { median, pairs, spread } from './figures.js';
import { createProject, fixture } from './harness.js';
import { alternate, shuffled } from './turns.js';

const FLAGS = {
  bare: [],
  // Shows how far two equal servers differ.
  'unguarded again': [],
  loopguard: ['--import', 'loopguard/register'],
  'blocked-at': ['--require', './blocked-at.cjs'],
  'trace-sync-io': ['--trace-sync-io'],
};
// Once it finds a process idle, V8 shrinks the heap and drops all optimised code. That would strike some servers as
// they wait for their turn and not others, and their next 20,000 requests would measure a second warm-up.
const STAY_WARM = '--no-memory-reducer';
const REQUESTS_PER_TURN = 1000;
const WARM_UP_REQUESTS = 30_000;
const REQUEST = 'GET /users/7 HTTP/1.1\r\nHost: localhost\r\n\r\n';

/** Sends requests over 16 kept-alive connections. Raw sockets leave the server as the bottleneck. */
async function send(port, count) {
  let unsent = count;
  const sockets = Array.from({ length: 16 }, () => net.connect(port, '127.0.0.1'));
  const keepAsking = (socket) =>
    new Promise((resolve) => {
      const ask = () => (unsent-- > 0 ? socket.write(REQUEST) : resolve());
      socket.on('data', ask);
      ask();
    });
  await Promise.all(sockets.map(keepAsking));
  for (const socket of sockets) socket.destroy();
}

/** Gives the CPU time that the server has used so far, in microseconds, once it has obeyed. */
async function order(child, command) {
  child.send(command);
  return (await once(child, 'message'))[0];
}

/** The server's CPU time for each request, in microseconds. That of all its threads, so collecting garbage counts. */
async function cpuPerRequest({ child, port }, command = 'nothing') {
  const before = await order(child, command);
  await send(port, REQUESTS_PER_TURN);
  return ((await order(child, 'nothing')) - before) / REQUESTS_PER_TURN;
}

async function startWarm(script, options, flags = []) {
  const stdio = ['ignore', 'ignore', 'ignore', 'ipc'];
  const child = fork(script, { ...options, execArgv: [STAY_WARM, ...flags], stdio });
  const [port] = await once(child, 'message');
  await send(port, WARM_UP_REQUESTS);
  return { child, port };
}

const ratioOf = (times, base) => median(pairs(times, base, (a, b) => a / b));

/** One server, with its monitor running and paused in turn. This tells small changes apart, as two processes cannot. */
export async function* monitor({ home, node, rounds }) {
  const files = ['server.cjs', 'monitored.cjs'].map((name) => [name, fixture(name)]);
  const cwd = createProject(home, Object.fromEntries(files));
  const ratios = [];
  for (let round = 0; round < rounds; round++) {
    const server = await startWarm('monitored.cjs', { cwd, execPath: node });
    const after = (command) => () => cpuPerRequest(server, command);
    const { running, paused } = await alternate(60, { running: after('resume'), paused: after('pause') });
    ratios.push(ratioOf(running, paused));
    server.child.kill();
  }
  yield ['Express, CPU time running against paused', 'loopguard', spread(ratios, '×')];
}

/** The same against a process with no loopguard, and so with what its idle wrappers cost. */
export async function* server({ home, node, rounds, peers }) {
  const cwd = createProject(home, { 'server.cjs': fixture('server.cjs') });
  const tools = peers ? Object.keys(FLAGS) : ['bare', 'unguarded again', 'loopguard'];
  const ratios = Object.fromEntries(tools.map((tool) => [tool, []]));
  const bareTimes = [];
  // New processes each round, since each ends up optimised a little differently.
  for (let round = 0; round < rounds; round++) {
    const servers = [];
    const variants = {};
    for (const tool of shuffled(tools)) {
      const started = await startWarm('server.cjs', { cwd, execPath: node }, FLAGS[tool]);
      servers.push(started);
      variants[tool] = () => cpuPerRequest(started);
    }
    const results = await alternate(30, variants);
    for (const tool of tools) ratios[tool].push(ratioOf(results[tool], results.bare));
    bareTimes.push(median(results.bare));
    for (const { child } of servers) child.kill();
  }
  const work = `Express, ${Math.round(median(bareTimes))} µs of CPU time a request`;
  for (const tool of tools.slice(1)) yield [work, tool, spread(ratios[tool], '×')];
}
