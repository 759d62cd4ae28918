// The monitor on an Express server under load. This process is the client.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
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
const REQUEST = 'GET /users/7 HTTP/1.1\r\nHost: localhost\r\n\r\n';

/** Requests per second over 16 kept-alive connections. Raw sockets leave the server as the bottleneck. */
async function load(port, ms) {
  let answered = 0;
  const sockets = Array.from({ length: 16 }, () => {
    const socket = net.connect(port, '127.0.0.1');
    socket.on('data', () => (answered++, socket.write(REQUEST))).write(REQUEST);
    return socket;
  });
  const start = performance.now();
  await pause(ms);
  const rate = answered / ((performance.now() - start) / 1000);
  for (const socket of sockets) socket.destroy();
  return rate;
}

async function startWarm(script, options) {
  const child = fork(script, { ...options, stdio: ['ignore', 'ignore', 'ignore', 'ipc'] });
  const [port] = await once(child, 'message');
  await load(port, 4000);
  return { child, port };
}

const shareOf = (rates, base) => median(pairs(rates, base, (a, b) => (100 * a) / b));

/** One server, with its monitor running and paused in turn. Two equal processes can differ by more than it costs. */
export async function* monitor({ home, node, rounds }) {
  const files = ['server.cjs', 'monitored.cjs'].map((name) => [name, fixture(name)]);
  const cwd = createProject(home, Object.fromEntries(files));
  const shares = [];
  for (let round = 0; round < rounds; round++) {
    const { child, port } = await startWarm('monitored.cjs', { cwd, execPath: node });
    const after = (command) => async () => {
      child.send(command);
      await once(child, 'message');
      return load(port, 100);
    };
    const { running, paused } = await alternate(80, { running: after('resume'), paused: after('pause') });
    shares.push(shareOf(running, paused));
    child.kill();
  }
  yield ['Express, monitor running against paused', 'loopguard', spread(shares, '%', 1)];
}

export async function* server({ home, node, rounds, peers }) {
  const cwd = createProject(home, { 'server.cjs': fixture('server.cjs') });
  const tools = peers ? Object.keys(FLAGS) : ['bare', 'unguarded again', 'loopguard'];
  const shares = Object.fromEntries(tools.map((tool) => [tool, []]));
  const bareRates = [];
  // New processes each round, since each ends up optimised a little differently.
  for (let round = 0; round < rounds; round++) {
    const children = [];
    const variants = {};
    for (const tool of shuffled(tools)) {
      const { child, port } = await startWarm('server.cjs', { cwd, execPath: node, execArgv: FLAGS[tool] });
      children.push(child);
      variants[tool] = () => load(port, 100);
    }
    const results = await alternate(40, variants);
    for (const tool of tools) shares[tool].push(shareOf(results[tool], results.bare));
    bareRates.push(median(results.bare));
    for (const child of children) child.kill();
  }
  const work = `Express, ${Math.round(median(bareRates))} requests a second`;
  for (const tool of tools.slice(1)) yield [work, tool, spread(shares[tool], '%', 1)];
}
