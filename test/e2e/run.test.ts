// What `loopguard run` finds in the servers that a command starts.
import fs from 'node:fs';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { createLoneProject, loopguard, plainConfig } from '../support/commands.ts';
import { binOf, createProject, runners } from '../support/project.ts';
import { describeRepeated, testRepeated } from '../support/repeats.ts';
import { drive, DRIVER, linesOf, READ, runWatched, serverWith } from '../support/servers.ts';

const NODE = 'node src/server.js';
const app = (server, files) => createProject({ 'src/server.js': server, 'test/drive.cjs': DRIVER, ...files });
const entriesOf = (project) => JSON.parse(project.read('loopguard-baseline.json')).entries;
/** Work for so much CPU time, however busy the machine is. */
const WORK = `function work(ms) {
  for (const from = process.cpuUsage(); process.cpuUsage(from).user < ms * 1000; ) for (let i = 0; i < 1e6; i++) work.sum = Math.sqrt(i);
}`;

test('fails on what a request blocks in a server that was killed, and not on its start-up', async () => {
  const project = app(serverWith({ orders: `for (let i = 0; i < 3; i++) ${READ}`, health: '' }));
  const { status, sites, report, stdout, output } = await drive(project, NODE, [
    '/health',
    '/orders',
    '/orders',
  ]);
  expect({ status, sites }, output).toEqual({
    status: 1,
    sites: ['src/server.js:2 orders fs.readFileSync GET /orders 2/2'],
  });
  expect(report.routes).toMatchObject([
    { route: 'GET /orders', blocked: 2 },
    { route: 'GET /health', requests: 1 },
  ]);
  expect(stdout).toContain('1 blocking site in 3 requests: 6 calls');
  for (const format of ['markdown', 'html']) {
    const rendered = await loopguard(project, ['report', 'run.json', '--format', format]);
    expect(rendered).toMatchObject({ status: 0, stdout: expect.stringContaining('src/server.js') });
  }
});

test('keeps the call of a request that is never answered', async () => {
  const project = app(serverWith({ crash: `${READ} process.kill(process.pid, 'SIGKILL');` }));
  expect((await drive(project, NODE, ['/crash'])).sites).toEqual([
    'src/server.js:2 crash fs.readFileSync GET /crash 1/1',
  ]);
});

test('keeps a stall and a busy-wait when the server is killed in the very turn that answers', async () => {
  const answerAndDie = "res.end(); res.socket.uncork(); process.kill(process.pid, 'SIGKILL');";
  const spin = 'const end = Date.now() + 400; while (Date.now() < end);';
  const project = app(serverWith({ sum: `work(200); ${answerAndDie}`, wait: spin + answerAndDie }, WORK));
  const stalled = await drive(project, NODE, ['/sum']);
  expect(stalled.status, stalled.output).toBe(0);
  expect(stalled.report.advisories).toMatchObject([{ api: 'stall', count: 1 }]);
  expect((await drive(project, NODE, ['/wait'])).sites).toEqual([
    'src/server.js:3 wait busy-wait GET /wait 1/1',
  ]);
});

test('keeps every call of a server that is killed as it answers over HTTP/2, or to its parent', async () => {
  const project = createProject({
    'src/work.js': `const fs = require('node:fs');\nmodule.exports = function work() { for (let i = 0; i < 3; i++) ${READ} };`,
    'src/h2.js': `const http2 = require('node:http2');
      const server = http2.createServer((req, res) => { require('./work.js')(); res.end(); process.kill(process.pid, 'SIGKILL'); });
      server.listen(0, '127.0.0.1', () => http2.connect('http://127.0.0.1:' + server.address().port).request({ ':path': '/h2' }));`,
    'src/job.js': `const [{ asRequest }, work] = [require('loopguard'), require('./work.js')];
      setTimeout(() => { asRequest('job', work); process.send('done'); process.kill(process.pid, 'SIGKILL'); });`,
  });
  const { sites, report } = await runWatched(project, [
    'node',
    '-e',
    "for (const name of ['h2', 'job']) child_process.fork('src/' + name, { execArgv: [] })",
  ]);
  expect(sites).toEqual([
    expect.stringMatching(/^src.work.js:2 work fs.readFileSync (?=.*GET .h2 1.1)(?=.*job 1.1)/),
  ]);
  expect(report.summary.calls).toBe(6);
});

test('counts a hold once, though its server writes in the middle of it, and fails on it under stallMs', async () => {
  const project = app(serverWith({ sum: "work(150); console.log('half'); work(150);", idle: '' }, WORK), {
    'loopguard.config.json': { stallMs: 60 },
  });
  const { status, report, output } = await drive(project, NODE, ['/sum', '/idle']);
  expect(status, output).toBe(1);
  expect(report.sites).toMatchObject([{ api: 'stall', count: 1 }]);
});

test("judges middleware by the route that is chosen after it, and obeys the config's rules", async () => {
  const server = `const fs = require('node:fs');
const app = require('express')().use(function check(req, res, next) { ${READ} setTimeout(next, 120); });
for (const name of ['users', 'admin']) app.get('/' + name + '/:name', (req, res) => res.end());
const server = app.listen(0, '127.0.0.1', () => console.log('port ' + server.address().port + ' pid ' + process.pid));`;
  const project = app(server, { 'loopguard.config.json': { allow: [{ route: 'GET /admin/:name' }] } });
  const { sites, report, stdout } = await drive(project, NODE, ['/users/ann', '/admin/ann']);
  expect(sites).toEqual(['src/server.js:2 check fs.readFileSync GET /users/:name 1/1']);
  expect(report.routes.map(({ route }) => route)).toEqual(['GET /users/:name', 'GET /admin/:name']);
  expect(stdout).toContain('Allow rules hid 1 call.');
});

test('sees a server behind npm start with its own NODE_OPTIONS, in a cluster, and in a worker thread', async () => {
  const project = app(serverWith({ orders: READ }), {
    'package.json': { scripts: { start: 'NODE_OPTIONS=--no-warnings node src/cluster.js' } },
    'src/cluster.js': `const cluster = require('node:cluster');
      if (cluster.isPrimary) cluster.fork().on('exit', () => process.exit()); else require('./server.js');`,
    'src/thread.js': "new (require('node:worker_threads').Worker)(__dirname + '/server.js');",
  });
  for (const line of ['npm start', 'node src/thread.js']) {
    const { sites, output } = await drive(project, line, ['/orders']);
    expect(sites, output).toEqual(['src/server.js:2 orders fs.readFileSync GET /orders 1/1']);
  }
});

test('gates a server inside the process of node:test, and says that test code is not counted', async () => {
  const project = createProject({
    'src/orders.js': `const fs = require('node:fs');\nexports.orders = function orders() { ${READ} };`,
    'test/a.test.js': `const fs = require('node:fs');
      require('node:test')('orders', async () => {
        const server = require('node:http').createServer((req, res) => { ${READ} require('../src/orders.js').orders(); res.end(); });
        await require('node:events').once(server.listen(0, '127.0.0.1'), 'listening');
        await fetch('http://127.0.0.1:' + server.address().port + '/orders');
        server.close().closeAllConnections();
      });`,
  });
  const { status, sites, output } = await runWatched(project, ['node', '--test', 'test/a.test.js']);
  expect({ status, sites }, output).toEqual({
    status: 1,
    sites: ['src/orders.js:2 orders fs.readFileSync GET /orders 1/1'],
  });
  expect(output).toContain('Not counted: 1 call in test code.');
});

test('--baseline accepts what is there, a prune keeps it, and a new call fails', async () => {
  const project = app(serverWith({ orders: READ, health: '' }), {
    ...plainConfig[runners[0]],
    'a.test.js': "test('a', () => {});",
  });
  const paths = ['/orders', '/health'];
  expect((await drive(project, NODE, paths, { flags: ['--baseline'] })).status).toBe(0);
  const stored = project.read('loopguard-baseline.json');
  expect(entriesOf(project)).toMatchObject([{ file: 'src/server.js', function: 'orders', seenBy: 'run' }]);
  const prune = () => loopguard(project, ['baseline', '--prune', '--runner', runners[0]]);
  expect((await prune()).stdout).toContain('since: loopguard run has seen it');
  expect(project.read('loopguard-baseline.json')).toBe(stored);

  project.write({ 'src/server.js': serverWith({ orders: READ, health: READ }) });
  const later = await drive(project, NODE, paths);
  expect(later).toMatchObject({
    status: 1,
    sites: ['src/server.js:3 health fs.readFileSync GET /health 1/1'],
  });

  // An entry with no mark may be one that tests added, and that only `run` reaches by now.
  const unmarked = { file: 'src/server.js', function: 'health', api: 'fs.readFileSync' };
  project.write({
    'src/server.js': serverWith({ orders: '', health: READ }),
    'package.json': { scripts: { e2e: 'loopguard run -- mocha' } },
    'loopguard-baseline.json': { version: 1, entries: [...entriesOf(project), unmarked] },
  });
  expect((await prune()).stdout).toMatch(/its call is gone.*the script e2e uses loopguard run/s);
  expect(entriesOf(project)).toEqual([unmarked]);
});

test('--baseline gives entries the fields that those of tests have', async () => {
  const hash = "function hash() { require('node:crypto').pbkdf2Sync('a', 'b', 1, 8, 'sha1'); }";
  const project = app(
    serverWith({ login: 'hash();', signup: 'hash();', sum: 'work(300);' }, `${hash}\n${WORK}`),
    {
      'loopguard.config.json': { stallMs: 600 },
    },
  );
  await drive(project, NODE, ['/login', '/sum'], { flags: ['--baseline'] });
  expect(entriesOf(project)).toMatchObject([
    { function: 'hash', from: 'GET /login' },
    { api: 'stall', underMs: expect.any(Number) },
  ]);
  const { status, sites } = await drive(project, NODE, ['/login', '/signup']);
  expect({ status, sites }).toEqual({ status: 1, sites: [expect.stringContaining('GET /signup 1/1')] });
});

test('leaves out what Next reads of its own build, but not what the project or another package reads', async () => {
  const project = app('', {
    'node_modules/store/index.js': "exports.load = () => require('node:fs').existsSync('a');",
    'src/route.js': "exports.GET = function GET() { require('node:fs').statSync('.'); };",
    'node_modules/next/start.js': serverWith(
      { page: `${READ} store.load(); route.GET();` },
      "const [store, route] = [require('store'), require('../../src/route.js')];",
    ),
  });
  expect((await drive(project, 'node node_modules/next/start.js', ['/page'])).sites).toEqual([
    'fs.existsSync store GET /page 1/1',
    'src/route.js:1 GET fs.statSync GET /page 1/1',
  ]);
});

test('is no pass when a server could not write down what it saw', async () => {
  const project = app(serverWith({ orders: READ }, "process.on('SIGXFSZ', () => {});"));
  const { status, stderr } = await drive(project, `ulimit -f 0; ${NODE}`, ['/orders']);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('could not write down') });
});

describe('a built server', () => {
  const source = `import fs from 'node:fs';
import http from 'node:http';
import { render } from 'tiny-views';
interface Order { id: number }

function showOrder(): Order {
  fs.statSync('.');
  render();
  console.error(new Error('trace').stack!.split('\\n')[1]);
  return { id: 1 };
}
const server = http.createServer((req, res) => res.end(JSON.stringify(showOrder())));
server.listen(0, '127.0.0.1', () => console.log('port ' + server.address().port + ' pid ' + process.pid));`;

  function compile(project) {
    const compilerOptions = {
      module: 'commonjs',
      esModuleInterop: true,
      sourceMap: true,
      sourceRoot: '../src',
    };
    const { outputText, sourceMapText } = ts.transpileModule(source, {
      fileName: 'server.ts',
      compilerOptions,
    });
    project.write({ 'dist/server.js': outputText, 'dist/server.js.map': sourceMapText });
  }
  const bundle = (options) => (project) =>
    buildSync({
      absWorkingDir: project.dir,
      entryPoints: ['src/server.ts'],
      outdir: 'dist',
      bundle: true,
      platform: 'node',
      ...options,
    });

  testRepeated([
    ['tsc', compile],
    ['a minified bundle with an inline map', bundle({ sourcemap: 'inline', minify: true })],
  ])('of %s has its sites in the source, and keeps its own stack traces', async (_, build) => {
    const project = app('', {
      'src/server.ts': source,
      'node_modules/tiny-views/index.js': "exports.render = () =>\n  require('node:fs').existsSync('view');",
    });
    build(project);
    const { sites, stderr } = await drive(project, 'node dist/server.js', ['/orders']);
    expect(sites).toEqual([
      'src/server.ts:7 showOrder fs.statSync GET /orders 1/1',
      'src/server.ts:8 showOrder fs.existsSync tiny-views GET /orders 1/1',
    ]);
    expect(stderr).toMatch(/at .*dist.server\.js:\d+/);
  });
});

describeRepeated(runners)('beside %s', (runner) => {
  const inProcess = `test('in this process', async () => {
    const server = require('node:http').createServer(require('./src/inner.js'));
    await require('node:events').once(server.listen(0, '127.0.0.1'), 'listening');
    await fetch('http://127.0.0.1:' + server.address().port + '/inner');
    server.close().closeAllConnections();
  }, 100_000);`;
  const files = {
    'src/inner.js': `const fs = require('node:fs');\nmodule.exports = function inner(req, res) { ${READ} res.end(); };`,
    'a.test.js': `${inProcess}\ntest('in a child', () => require('./test/drive.cjs')('${NODE}', ['/orders']), 100_000);`,
  };
  const INNER = 'src/inner.js:2 inner fs.readFileSync GET /inner 1/1';
  const CHILD = 'src/server.js:2 orders fs.readFileSync GET /orders 1/1';
  const guarded = {
    vitest: {
      'vitest.config.mjs':
        "import loopguard from 'loopguard/vitest/plugin';\nexport default { plugins: [loopguard()], test: { globals: true } };",
    },
    jest: { 'jest.config.json': { preset: 'loopguard', transform: {} } },
  };

  test.each(runner === 'vitest' ? ['run', 'run --pool=threads'] : ['--ci'])(
    'a guarded run (%s) still fails its test, and each call is listed once',
    async (args) => {
      const project = app(serverWith({ orders: READ }), { ...files, ...guarded[runner] });
      const { status, sites, report, output } = await runWatched(project, [
        'node',
        binOf(runner),
        ...args.split(' '),
      ]);
      expect({ status, sites, calls: report.summary.calls }, output).toEqual({
        status: 1,
        sites: [INNER, CHILD],
        calls: 2,
      });
      expect(output).toMatch(/1 failed.{1,3}1 passed/);
    },
  );

  test.runIf(runner === 'vitest')(
    "in a guarded thread, run's own look at a child is no finding",
    async () => {
      const inner =
        "module.exports = function inner(req, res) { require('node:child_process').execSync('exit 0'); res.end(); };";
      const project = app(serverWith({ orders: READ }), {
        ...files,
        ...guarded.vitest,
        'src/inner.js': inner,
      });
      const { sites, output } = await runWatched(project, ['node', binOf(runner), 'run', '--pool=threads']);
      expect([...sites].sort(), output).toEqual([
        'src/inner.js:1 inner child_process.execSync GET /inner 1/1',
        CHILD,
      ]);
    },
  );

  test('scan lists what a child served as advisories, that of a global set-up too, and names run', async () => {
    const config = {
      vitest: {
        'vitest.config.mjs': "export default { test: { globals: true, globalSetup: 'test/setup.mjs' } };",
      },
      jest: { 'jest.config.json': { transform: {}, globalSetup: './test/setup.mjs' } },
    };
    const project = app(serverWith({ orders: READ }), {
      ...files,
      ...config[runner],
      'test/setup.mjs': `import drive from './drive.cjs';\nexport default () => drive('${NODE}', ['/orders']);`,
    });
    const { output } = await loopguard(project, ['scan', '--runner', runner, '--json', 'scan.json']);
    const { sites, advisories, unreached } = JSON.parse(project.read('scan.json'));
    expect(linesOf(sites), output).toEqual([INNER]);
    expect(linesOf(advisories.filter(({ kind }) => kind === 'call'))).toEqual([CHILD.replace('1/1', '2/2')]);
    expect(unreached.map((call) => call.function)).not.toContain('orders');
    expect(output).toContain('To fail on it: npx loopguard run -- npm test');
  });
});

test.each(['scan', 'init', 'baseline'])('with neither Vitest nor Jest, %s names run', async (command) => {
  const project = createLoneProject({ 'package.json': { scripts: { test: 'mocha' } } });
  const { status, stderr } = await loopguard(project, [command]);
  expect({ status, stderr }).toEqual({
    status: 2,
    stderr: expect.stringContaining('npx loopguard run -- npm test'),
  });
  expect(fs.readdirSync(project.dir).sort()).toEqual(['node_modules', 'package.json']);
});
