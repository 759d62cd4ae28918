// `loopguard run` around the runners and loaders that have no adapter. Playwright needs no browser for this.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.ts';
import { DRIVER, isRunning, runWatched } from '../support/servers.ts';

const SERVER = `import fs from 'node:fs';
import express from 'express';
interface Order { id: string }

const app = express().get('/health', (req, res) => res.end());
app.get('/orders/:id', function showOrder(req, res) {
  const order: Order = { id: req.params.id };
  fs.readFileSync('package.json');
  res.json(order);
});
const server = app.listen(process.env.PORT ?? 0, '127.0.0.1', () => {
  fs.writeFileSync('pid', String(process.pid));
  console.log('port ' + server.address().port + ' pid ' + process.pid);
});`;
const SITES = ['src/server.ts:8 showOrder fs.readFileSync GET /orders/:id 2/2'];
const DRIVE = "() => require('./drive.cjs')('npm start', ['/orders/a', '/orders/b'])";

const shop = (type, files) =>
  createProject({
    'package.json': { type, scripts: { start: 'tsx src/server.ts' } },
    'src/server.ts': SERVER,
    'test/drive.cjs': DRIVER,
    ...files,
  });

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test("Playwright's webServer, which it kills with SIGKILL", async () => {
  const port = await freePort();
  const baseURL = `http://127.0.0.1:${port}`;
  const webServer = {
    command: 'npm start',
    url: `${baseURL}/health`,
    env: { PORT: String(port) },
    timeout: 300_000,
  };
  const project = shop('module', {
    'playwright.config.js': `export default ${JSON.stringify({ testDir: 'e2e', timeout: 300_000, use: { baseURL }, webServer })};`,
    'e2e/orders.spec.js': `import { expect, test } from '@playwright/test';
      test('orders', async ({ request }) => {
        for (const id of ['a', 'b']) expect(await (await request.get('/orders/' + id)).json()).toEqual({ id });
      });`,
  });
  const { status, sites, output } = await runWatched(project, ['npx', '--no', 'playwright', 'test']);
  expect({ status, sites }, output).toEqual({ status: 1, sites: SITES });
  expect(output).toContain('1 passed');
  expect(isRunning(project.read('pid'))).toBe(false);
});

test.each([
  ['Mocha', 'commonjs', `it('orders', ${DRIVE}).timeout(0);`, 'npx --no mocha test/orders.cjs'],
  ['node:test', 'module', `require('node:test')('orders', ${DRIVE});`, 'node --test test/orders.cjs'],
])('%s, with a server that tsx runs as %s', async (_, type, text, line) => {
  const project = shop(type, { 'test/orders.cjs': text });
  const { status, sites, output } = await runWatched(project, line.split(' '));
  expect({ status, sites }, output).toEqual({ status: 1, sites: SITES });
  expect(output).not.toContain('The command');
});
