// `scan` and `run` beside real task runners. A stand-in on loopback plays Turbo's remote cache.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { inFolder, loopguard, npmTest } from '../support/commands.ts';
import { createProject, home } from '../support/project.ts';
import { DRIVER, READ, runWatched, serverWith } from '../support/servers.ts';

const OFFLINE = {
  DO_NOT_TRACK: '1',
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
  TURBO_DAEMON: 'false',
  NX_DAEMON: 'false',
  NX_NO_CLOUD: 'true',
};

const CONFIGS = {
  turbo: { 'turbo.json': { tasks: { test: {} } } },
  nx: { 'nx.json': { analytics: false, targetDefaults: { test: { cache: true } } } },
  lage: { 'lage.config.js': "module.exports = { pipeline: { test: [] }, npmClient: 'npm' };" },
};
CONFIGS.lerna = { ...CONFIGS.nx, 'lerna.json': { version: '1.0.0' } };

const WIREIT = {
  scripts: { test: 'wireit' },
  wireit: { test: { command: 'jest', files: ['*.js'], output: [] } },
};

/** Package `a` blocks. Package `b` passes, and so gets into the cache. Each notes its runs outside the repository. */
function monorepo(tool, scripts, config = CONFIGS[tool]) {
  const log = createProject();
  const member = (name, code) =>
    inFolder(`packages/${name}`, {
      'package.json': {
        name,
        version: '1.0.0',
        scripts: { test: 'jest' },
        jest: { preset: 'loopguard', transform: {} },
        ...(tool === 'wireit' && WIREIT),
      },
      'src.js': `exports.work = () => ${code};`,
      'a.test.js': `require('node:fs').appendFileSync(${JSON.stringify(log.at('runs'))}, '${name}');
        test('works', () => void require('./src').work());`,
    });
  const project = createProject({
    'package.json': { name: 'root', packageManager: 'npm@10.0.0', workspaces: ['packages/*'], scripts },
    'package-lock.json': { name: 'root', lockfileVersion: 3, packages: {} },
    '.gitignore': 'node_modules\n.turbo\n.nx\n.wireit\n',
    ...config,
    ...member('a', "require('node:fs').existsSync('x')"),
    ...member('b', '1'),
  });
  fs.mkdirSync(project.at('node_modules'));
  for (const name of ['.bin', 'nx', 'jest'])
    fs.symlinkSync(path.join(home, 'node_modules', name), project.at(`node_modules/${name}`));
  const git = (args) => execFileSync('git', args.split(' '), { cwd: project.dir });
  ['init -q', 'add -A', '-c user.name=a -c user.email=a@example.test commit -qm start'].forEach(git);
  function takeRuns() {
    const runs = [...log.read('runs')].sort().join('');
    log.write({ runs: '' });
    return runs;
  }
  return { project, takeRuns };
}

test.each([
  ['turbo', { test: 'turbo run test --continue' }],
  ['turbo', { test: 'npm run all', all: 'turbo run test --continue --cache local:rw -- --ci' }],
  ['turbo', { test: 'TURBO_CACHE=local:rw turbo test --continue --force=false' }],
  ['nx', { test: 'nx run-many -t test -p a b' }],
  ['nx', { test: 'NX_SKIP_NX_CACHE=false nx run-many -t test -p a b --skip-nx-cache=false' }],
  ['lerna', { test: 'lerna run test --no-bail' }],
  ['lage', { test: 'lage test --continue' }],
  ['wireit', { test: 'npm test --workspaces' }],
])('%s: under %j, scan neither reads nor writes the cache', async (tool, scripts) => {
  const { project, takeRuns } = monorepo(tool, scripts);
  const first = await npmTest(project, { env: OFFLINE });
  expect(takeRuns(), first.output).toBe('ab');

  const scan = await loopguard(project, ['scan', '--runner=jest'], { env: OFFLINE });
  expect({ status: scan.status, runs: takeRuns() }, scan.output).toEqual({ status: 1, runs: 'ab' });
  expect(scan.output).not.toContain('Warning');

  const after = await npmTest(project, { env: OFFLINE });
  expect(after.status, after.output).not.toBe(0);
  // That `b` does not run shows that the cache works, and that it kept what it had.
  if (tool !== 'wireit') expect(takeRuns()).toBe('a');
});

/** What the guide's page on CI tells its reader to write. */
const AS_THE_GUIDE_SAYS = {
  turbo: { 'turbo.json': { tasks: { test: { env: ['LOOPGUARD', 'LOOPGUARD_REPORT'] } } } },
  nx: {
    'nx.json': {
      analytics: false,
      targetDefaults: { test: { cache: true, inputs: ['default', { env: 'LOOPGUARD' }] } },
    },
  },
};

test.each([
  ['turbo', { test: 'turbo run test --continue' }],
  ['nx', { test: 'nx run-many -t test -p a b' }],
])('%s: the recipe for CI gives one report, and keeps no pass from warn mode', async (tool, scripts) => {
  const { project, takeRuns } = monorepo(tool, scripts, AS_THE_GUIDE_SAYS[tool]);
  const warned = await npmTest(project, { env: { ...OFFLINE, LOOPGUARD: 'warn' } });
  expect({ status: warned.status, runs: takeRuns() }, warned.output).toEqual({ status: 0, runs: 'ab' });

  const gated = await npmTest(project, { env: { ...OFFLINE, LOOPGUARD_REPORT: `${project.at('runs')}/` } });
  expect({ status: gated.status, runs: takeRuns() }, gated.output).toEqual({ status: 1, runs: 'ab' });
  expect(fs.readdirSync(project.at('runs'))).toHaveLength(2);
  const annotations = await loopguard(project, ['report', 'runs', '--format', 'github']);
  expect(annotations.stdout).toMatch(/^::error file=packages\/a\/src\.js,line=1,/m);
});

test('turbo: scan asks nothing of the remote cache, even when the script says --remote-only', async () => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.statusCode = request.url.includes('/status') ? 200 : 404;
    request.resume().on('end', () => response.end('{"status":"enabled"}'));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const api = `http://127.0.0.1:${server.address().port}`;
  const env = { ...OFFLINE, TURBO_API: api, TURBO_TEAM: 'team', TURBO_TOKEN: 'made-up' };
  const { project } = monorepo('turbo', { test: 'turbo run test --remote-only' });
  const artifacts = () => asked.filter((url) => /artifacts\/[\da-f]{8}/.test(url));

  expect((await loopguard(project, ['scan', '--runner=jest'], { env })).status).toBe(1);
  expect(artifacts()).toEqual([]);
  await npmTest(project, { env });
  expect(artifacts()).not.toEqual([]);
});

test('turbo: run sees the server of a task that is in the cache', async () => {
  const { project } = monorepo('turbo', { test: 'turbo run test --filter b' });
  project.write(
    inFolder('packages/b', {
      'package.json': { name: 'b', scripts: { test: 'node drive.cjs "node server.js" /orders' } },
      'drive.cjs': DRIVER,
      'server.js': serverWith({ orders: READ }),
    }),
  );
  await npmTest(project, { env: OFFLINE });
  expect((await npmTest(project, { env: OFFLINE })).output).toContain('cache hit');
  const { sites, output } = await runWatched(project, ['npm', 'test'], { env: OFFLINE });
  expect(sites, output).toEqual(['packages/b/server.js:2 orders fs.readFileSync GET /orders 1/1']);
  expect(output).not.toContain('Warning');
});
