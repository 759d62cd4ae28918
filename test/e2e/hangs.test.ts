import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, vi } from 'vitest';
import { loopguard } from '../support/commands';
import { binOf, cli, node, versionOf } from '../support/project';
import { LONG, testRepeated } from '../support/repeats';
import { hangProject, runnerOf, setUps } from './hangs-support';

const HELD = 'has held the event loop';
const usual = setUps('Vitest, forks', 'Jest, in band');
const appears = (project, name) => vi.waitFor(() => expect(project.read(name)).not.toBe(''), 100_000);

async function expectHang(project, subject, place, file = 'a.test.js') {
  const { status, output } = await project.run();
  expect(output).toContain(
    `loopguard: ${subject} in ${file} ${HELD} for 1000 ms (hangMs) without a break.\n  at   ${place}\n`,
  );
  expect(output.split(HELD)).toHaveLength(2);
  expect(status).toBe(1);
  await project.expectNothingLeft();
  return output;
}

describe.concurrent('a hang ends the run', () => {
  testRepeated(setUps())('an endless loop: %s', async (setUp) => {
    const tests =
      "describe('shop', () => { test('quick', () => {}); test('never ends', () => work.spin()); });";
    const project = hangProject(setUp, tests);
    const output = await expectHang(project, 'the test "shop > never ends"', 'src/work.js:2');
    expect(output).toContain('  from a.test.js:3\n');
    expect(output).toMatch(/(The run|Its worker) was ended/);
    if (!/forks/i.test(setUp)) expect(output).not.toMatch(/debugger/i);
    await vi.waitFor(
      () => expect(fs.readdirSync(project.at('tmp')).join()).not.toContain('loopguard'),
      20_000,
    );
  });

  testRepeated([...usual, ...setUps('Vitest, threads')])(
    'the one of several concurrent tests is named: %s',
    async (setUp) => {
      const first = setUp === 'Vitest, forks' ? '' : 'await wait(200);';
      const project = hangProject(
        setUp,
        `const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      test.concurrent('before', () => wait(100_000));
      test.concurrent('guilty', async () => { ${first} work.spin(); });
      test.concurrent('after', () => wait(100_000));`,
      );
      await expectHang(project, 'the test "guilty"', 'src/work.js:2');
    },
  );

  testRepeated(usual)('the line is that of the original source: %s', async (setUp) => {
    const isTyped = runnerOf(setUp) === 'vitest';
    const [source, spec] = isTyped ? ['src/typed.ts', 'c.test.ts'] : ['src/typed.js', 'c.test.js'];
    const head = isTyped ? 'interface A {\n  a: 1;\n}\n\n\n' : '\n\n\n\n\n';
    const files = {
      [source]: `${head}export function spin() {\n\n\n  for (let n = 0; n >= 0; n = (n + 1) % 9);\n}`,
      [spec]: "import { spin } from './src/typed';\ntest('typed', () => spin());",
      '.babelrc': { plugins: ['@babel/plugin-transform-modules-commonjs'] },
    };
    const project = hangProject(setUp, "test('quick', () => {});", { files });
    project.write({ pid: 'none' });
    await expectHang(project, 'the test "typed"', `${source}:9`, spec);
  });
});

// Each sits out the limit, and most keep a core busy meanwhile.
describe.concurrent('other hangs end the run', LONG, () => {
  const waitingForChild = setUps('Vitest, threads', "Vitest's set-up file, forks", 'Jest, workers');
  for (const [call, line] of Object.entries({ match: 5, sleep: 8, chain: 10, child: 12 }))
    testRepeated(call === 'child' ? [...usual, ...waitingForChild] : usual)(`${call}: %s`, async (setUp) => {
      const project = hangProject(
        setUp,
        `test('never ends', () => work.${call}(${call === 'child' ? 'marker' : ''}));`,
      );
      await expectHang(project, 'the test "never ends"', `src/work.js:${line}`);
    });

  testRepeated(usual)('a chain of promises that nobody awaits: %s', async (setUp) => {
    const project = hangProject(setUp, "test('starts', () => { void work.chain(); });");
    await expectHang(project, 'code that a test has left running', 'src/work.js:10');
  });

  for (const [hook, subject] of Object.entries({
    beforeEach: 'a beforeEach hook of the test "shop > one"',
    afterAll: 'an afterAll hook of "shop"',
  }))
    testRepeated(usual)(`${hook}, under fake timers and configure(): %s`, async (setUp) => {
      const tests = `require('loopguard').configure({ hangMs: 1000 });
      (globalThis.vi ?? jest).useFakeTimers();
      describe('shop', () => { ${hook}(() => work.spin()); test('one', () => {}); });`;
      await expectHang(
        hangProject(setUp, tests, { options: { hangMs: undefined } }),
        subject,
        'src/work.js:2',
      );
    });

  testRepeated(setUps('Vitest, forks', 'Jest, workers'))(
    'other files are not waited for: %s',
    async (setUp) => {
      const files = { 'b.test.js': "test('waits', () => new Promise(() => {}), 600_000);" };
      const project = hangProject(setUp, "test('never ends', () => work.spin());", { files });
      await expectHang(project, 'the test "never ends"', 'src/work.js:2');
    },
  );

  testRepeated(setUps('Jest, in band'))('what the shell started is spared: %s', async (setUp) => {
    const project = hangProject(setUp, "test('never ends', () => work.spin());");
    const script = '(while [ ! -e go ]; do sleep 0.2; done; echo spared > note) & exec "$@" 2> log';
    const args = ['-c', script, 'sh', node, binOf('jest'), '-i'];
    const [status] = await once(spawn('sh', args, { cwd: project.dir, stdio: 'ignore' }), 'exit');
    project.write({ go: '' });
    expect(project.read('log')).toContain(HELD);
    expect(status).toBe(1);
    await appears(project, 'note');
  });

  testRepeated(setUps('Vitest, forks'))('a process that uses SIGUSR1 is sent none: %s', async (setUp) => {
    const tests = `test('never ends', () => {
      process.on('SIGUSR1', work.spin).off('SIGUSR1', work.spin);
      work.sleep(Infinity);
    });`;
    const { status, output } = await hangProject(setUp, tests).run();
    expect(output).toMatch(/the test "never ends" in a.test.js has held .*\n {2}No line could be had/);
    expect(status).toBe(1);
  });

  testRepeated(setUps('Vitest, forks'))('a native call that never returns has a name: %s', async (setUp) => {
    const tests = `require('node:child_process').execSync('mkfifo ' + __dirname + '/pipe');
      test('reads', () => require('node:fs').readFileSync(__dirname + '/pipe'));`;
    const project = hangProject(setUp, tests);
    const { status, output } = await project.run();
    expect(output).toMatch(/the test "reads" in a.test.js has held .*\n {2}No line could be had/);
    expect(status).toBe(1);
    await project.expectNothingLeft();
  });
});

describe.concurrent('no hang', LONG, () => {
  const files = {
    'src/slow.js': "require('./work.js').sleep(3000);",
    'src/slow-import.js': 'for (const end = Date.now() + 3000; Date.now() < end; );',
    'src/slow-child.js': "require('node:child_process').execSync('sleep 3');",
  };
  const options = { allow: [{ api: '*' }] };

  async function expectPass(result) {
    const { status, output } = await result;
    expect(output).not.toContain(HELD);
    expect(status, output).toBe(0);
  }

  testRepeated([...usual, ...setUps('Vitest, threads')])('waiting, loading and quick tests: %s', (setUp) => {
    const tests = `work.sleep(2000);
      test('waits', () => new Promise((resolve) => setTimeout(resolve, 2000)));
      test('requires', () => { require('./src/slow.js'); work.hold(100); });
      test('loads a module that runs a program', () => { require('./src/slow-child.js'); });
      if (globalThis.vi) test('imports', () => import('./src/slow-import.js'));
      for (let n = 0; n < 100; n++) test('quick ' + n, () => work.hold(25));`;
    return expectPass(hangProject(setUp, tests, { files, options }).run());
  });

  for (const [port, cases] of Object.entries({ 'a port': usual, 'no port': setUps('Jest, in band') }))
    testRepeated(cases)(`a debugger with ${port} has paused the test: %s`, async (setUp) => {
      const files = {
        // The thread stays, since Node can abort when one ends right after its session.
        'debugger.js': `const session = new (require('node:inspector').Session)();
        const { parentPort } = require('node:worker_threads');
        const resume = () => (session.disconnect(), parentPort.postMessage('resumed'));
        session.connectToMainThread();
        session.on('Debugger.paused', () => setTimeout(resume, 4000));
        session.post('Debugger.enable', () => parentPort.postMessage('ready'));
        setInterval(() => {}, 1000);`,
      };
      const tests = `test('paused', async () => {
      ${port === 'a port' ? "require('node:inspector').open(0);" : ''}
      const worker = new (require('node:worker_threads').Worker)(__dirname + '/debugger.js');
      await require('node:events').once(worker, 'message');
      debugger;
      await require('node:events').once(worker, 'message');
      worker.unref();
    });`;
      await expectPass(hangProject(setUp, tests, { files, options }).run());
    });

  testRepeated(setUps('Vitest, forks'))(
    'no port stays open after a look at a slow load: %s',
    async (setUp) => {
      const files = {
        'src/looked-at.js':
          "while (!require('node:fs').existsSync(__dirname + '/../go')) require('./work.js').hold(50);",
      };
      const tests = `test('loads', () => {
      require('./src/looked-at.js');
      expect(require('node:inspector').url()).toBeUndefined();
    });`;
      const project = hangProject(setUp, tests, { files, options });
      const { result, done } = project.start([binOf('vitest'), 'run']);
      try {
        await vi.waitFor(() => expect(result.output).toContain('listening on ws://127.0.0.1:'), 100_000);
      } finally {
        project.write({ go: '' });
      }
      await expectPass(done);
    },
  );

  testRepeated(setUps('Vitest, forks'))(
    'a flag that moves the port, however spelt, keeps it shut: %s',
    async (setUp) => {
      // The port is not moved off loopback here. Whoever opens it would do so on any address.
      const files = { 'src/slow.js': "require('./work.js').hold(2500);" };
      const project = hangProject(setUp, "test('loads', () => void require('./src/slow.js'));", {
        files,
        options,
      });
      const { output } = await project.run({ env: { NODE_OPTIONS: '--debug_port=127.0.0.1:0' } });
      expect(output).toContain('a.test.js');
      expect(output).not.toContain('listening on');
    },
  );

  testRepeated(usual)('the process was stopped: %s', async (setUp) => {
    const tests = `test('stopped', () => {
      require('node:fs').writeFileSync(__dirname + '/stopping', 'yes');
      process.kill(process.pid, 'SIGSTOP');
      work.hold(200);
    });`;
    const project = hangProject(setUp, tests, { options });
    const done = project.run();
    await appears(project, 'stopping');
    await delay(8000);
    process.kill(Number(project.read('pid')), 'SIGCONT');
    await expectPass(done);
  });

  testRepeated(usual)("'warn' names it and goes on, and 'off' is silent: %s", async (setUp) => {
    const tests = `const { configure } = require('loopguard');
      test('off', () => { configure({ mode: 'off' }); work.sleep(3000); });
      test('warned', () => { configure({ mode: 'warn' }); work.sleep(8000); });`;
    const { status, output } = await hangProject(setUp, tests, { options }).run();
    expect(output).toMatch(/the test "warned" in a.test.js has held [^]*It goes on/);
    expect(output).not.toContain('the test "off"');
    expect(status).toBe(0);
  });
});

// Vitest 3's pool rejects with "Channel closed" when a fork is ended, and Vitest stops watching.
const watching = usual.filter((setUp) => runnerOf(setUp) === 'jest' || parseInt(versionOf('vitest')) > 3);

describe.concurrent.runIf(watching.length > 0)('in watch mode', () => {
  testRepeated(watching)('only the worker ends: %s', async (setUp) => {
    const project = hangProject(setUp, "test('never ends', () => work.spin());", {
      files: { 'b.test.js': "test('other', () => {});" },
    });
    const args = project.runner === 'vitest' ? ['--watch'] : ['--watchAll', '--maxWorkers=2', '--no-cache'];
    const { child, result, done } = project.start([binOf(project.runner), ...args], { stdin: 'pipe' });
    try {
      await vi.waitFor(() => expect(result.output).toMatch(/"never ends"[^]*Its worker was ended/), 100_000);
      await vi.waitFor(
        () => expect(result.output).toMatch(/Waiting for file changes|Watching for file|Ran all test suites/),
        60_000,
      );
      project.write({ 'a.test.js': "test('mended', () => console.log('it runs again'));" });
      await vi.waitFor(() => expect(result.output).toContain('it runs again'), 60_000);
    } finally {
      child.kill();
      await done;
    }
  });
});

describe.concurrent('scan', LONG, () => {
  testRepeated(usual)('with hangMs it shows the same message: %s', async (setUp) => {
    const project = hangProject(setUp, "test('never ends', () => work.spin());");
    const { status, output } = await loopguard(project, ['scan', '--runner', project.runner]);
    expect(output).toMatch(/the test "never ends" in a.test.js has held .*\n\s*at {3}src\/work.js:2\n/);
    expect(status).toBeGreaterThan(0);
    await project.expectNothingLeft();
  });

  testRepeated(usual)('without it, it names the test after ten seconds and goes on: %s', async (setUp) => {
    const tests =
      "test('slow', () => { while (!require('node:fs').existsSync(__dirname + '/go')) work.sleep(50); });";
    const project = hangProject(setUp, tests, { options: { hangMs: undefined, allow: [{ api: '*' }] } });
    const { result, done } = project.start([cli, 'scan', '--runner', project.runner]);
    try {
      await vi.waitFor(
        () => expect(result.output).toContain(`"slow" in a.test.js ${HELD} for 10 s`),
        100_000,
      );
    } finally {
      project.write({ go: '' });
    }
    expect((await done).status).toBe(0);
  });
});
