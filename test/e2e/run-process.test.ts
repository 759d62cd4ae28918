// `loopguard run` must not change how its command behaves, or leave anything behind.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { loopguard } from '../support/commands.ts';
import { cli, createProject, node } from '../support/project.ts';
import { isRunning, printed, READ, serverWith } from '../support/servers.ts';

const run = (project, command, options) => loopguard(project, ['run', '--', ...command], options);
const SERVER = { 'src/server.js': serverWith({ orders: READ }) };
const LISTENING = /port (\d+) pid (\d+)\s/;

test('passes on standard input, the output and the exit code, and hides itself from the program', async () => {
  const project = createProject({
    'echo.js': `const fs = require('node:fs');
      const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'].map((name) => process.listenerCount(name));
      console.log(JSON.stringify([fs.readFileSync(0, 'utf8'), process.argv.slice(2), process.execArgv, process.env.NODE_OPTIONS, signals]));
      process.exitCode = 7;`,
  });
  const temp = createProject();
  const env = { NODE_OPTIONS: '--no-warnings', TMPDIR: temp.dir };
  const { child, done } = project.start([cli, 'run', '--', 'node', 'echo.js', '--help', 'a "b"'], {
    stdin: 'pipe',
    env,
  });
  child.stdin.end('typed');
  const { status, stdout } = await done;
  expect(status).toBe(7);
  expect(JSON.parse(stdout)).toEqual(['typed', ['--help', 'a "b"'], [], '--no-warnings', [0, 0, 0]]);
  expect(fs.readdirSync(temp.dir)).toEqual(['package.json']);
});

test.each([
  [['--', 'node', '-e', '0'], {}, 'No request was seen'],
  [[], {}, 'name the command after --'],
  [['npm', 'test'], {}, 'The command goes after --'],
  [['--', 'no-such-program'], {}, "cannot start 'no-such-program': there is no such program"],
  [['--', 'node', '--permission', 'a.js'], {}, 'permission model'],
  [['--', 'node', '-e', '0'], { 'loopguard.config.json': { alow: [] } }, 'alow'],
])('run %j in a project with %j is no pass', async (args, files, text) => {
  const { status, stderr } = await loopguard(createProject(files), ['run', ...args]);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(text) });
});

test("leaves alone a child whose environment turns on Node's permission model, and says so", async () => {
  const project = createProject({
    'parent.js': `const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
      const options = { env: { ...process.env, NODE_OPTIONS: flag }, stdio: 'inherit' };
      require('node:child_process').spawn(process.execPath, ['-p', '6 * 7'], options);`,
  });
  const { stdout, stderr } = await run(project, ['node', 'parent.js']);
  expect(stdout).toBe('42\n');
  expect(stderr).toContain("A process under Node's permission model was not watched");
});

test('says so when the command empties the temporary folder', async () => {
  const temp = createProject();
  const command = ['sh', '-c', 'rm -r "$0"/loopguard-run-*', temp.dir];
  const { status, stderr } = await run(createProject(), command, { env: { TMPDIR: temp.dir } });
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/^\s*What the .* deleted/) });
});

test("turns a task runner's cache off, and warns of one that has no switch", async () => {
  const project = createProject({
    'node_modules/turbo/bin/turbo': 'console.log(process.env.TURBO_CACHE, process.argv.slice(2).join(" "));',
    'node_modules/@microsoft/rush/bin/rush': '',
  });
  const line =
    'TURBO_CACHE=local:rw node node_modules/turbo/bin/turbo test --force; node node_modules/@microsoft/rush/bin/rush';
  const { stdout, stderr } = await run(project, ['sh', '-c', line]);
  expect(stdout).toBe('local:,remote: test\n');
  expect(stderr).toContain('could not make sure that the cache of rush was off');
});

test('a signal ends the server behind npm, and the list is still printed', async () => {
  const project = createProject({
    ...SERVER,
    'package.json': { scripts: { start: 'node src/server.js; true' } },
  });
  const { child, result, done } = project.start([cli, 'run', '--', 'npm', 'start']);
  const [port, pid] = await printed(result, LISTENING);
  await fetch(`http://127.0.0.1:${port}/orders`);
  child.kill('SIGTERM');
  expect(await done).toMatchObject({ status: 143, stdout: expect.stringContaining('GET /orders') });
  expect(isRunning(pid)).toBe(false);
});

test('ends what the command leaves running, even a detached process that ignores SIGTERM', async () => {
  const project = createProject({
    'stubborn.js': "process.on('SIGTERM', () => {}); setTimeout(() => {}, 150_000); process.send(1);",
    'leave.js': `const child = require('node:child_process').fork('stubborn.js', { detached: true, stdio: 'ignore' });
      child.on('message', () => { console.log(String(child.pid)); process.exit(); });`,
  });
  const { stdout, stderr } = await run(project, ['sh', '-c', "node leave.js; sh -c 'sleep 150 & echo $!'"]);
  expect(stdout.trim().split('\n').map(isRunning)).toEqual([false, false]);
  expect(stderr).toContain('The command left processes running.');
});

describe.runIf(spawnSync('script', ['--version']).status === 0)('in a terminal', () => {
  const COUNTS_SIGNALS = `let count = 0;
    for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => { count++; setTimeout(() => { console.log('signals: ' + count); process.exit(); }, 500); });
    process.stdin.once('data', (line) => console.log('read ' + String(line).trim() + ' from ' + require('node:tty').isatty(fs.openSync('/dev/tty')) + ' under ' + process.ppid));`;

  test.each(['Ctrl-C', 'kill'])('the command can read it, and gets one signal for %s', async (way) => {
    const project = createProject({ 'src/server.js': serverWith({ orders: READ }, COUNTS_SIGNALS) });
    const line = `exec '${node}' '${cli}' run -- node src/server.js`;
    const inTerminal =
      "process.exitCode = child_process.spawnSync('script', ['-qec', process.argv[1], '/dev/null'], { stdio: 'inherit' }).status";
    const { child, result, done } = project.start(['-e', inTerminal, line], { stdin: 'pipe' });
    const [port] = await printed(result, LISTENING);
    await fetch(`http://127.0.0.1:${port}/orders`);
    child.stdin.write('hello\n');
    const [parent] = await printed(result, /read hello from true under (\d+)\s/);
    if (way === 'kill') process.kill(Number(parent), 'SIGTERM');
    else child.stdin.write('\x03');
    expect(await done).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/signals: 1\s.*GET \/orders/s),
    });
  });
});

test.skipIf(spawnSync('sh', ['-c', ': < /dev/tty']).status === 0)(
  'with no terminal, the command ends too when loopguard itself is killed',
  async () => {
    const { child, result } = createProject(SERVER).start([cli, 'run', '--', 'node', 'src/server.js']);
    const [, pid] = await printed(result, LISTENING);
    child.kill('SIGKILL');
    await vi.waitFor(() => expect(isRunning(pid)).toBe(false), { timeout: 60_000 });
  },
);
