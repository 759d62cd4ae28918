import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { inject } from 'vitest';
import { fromWindows, spawnInWine } from './wine';

/** The folder whose node_modules holds the packed package. */
export const home = inject('home');
export const node = process.env.LOOPGUARD_E2E_NODE ?? process.execPath;
/** Whether the projects run on Windows, while these tests do not. */
const underWine = node.endsWith('.exe') && process.platform !== 'win32';
export const runners = (process.env.LOOPGUARD_E2E_RUNNERS ?? 'vitest,jest').split(',');
export const cli = path.join(home, 'node_modules/loopguard/dist/cli.js');

const requireAtHome = createRequire(path.join(home, 'index.js'));
export const packageDir = (name) => path.dirname(requireAtHome.resolve(`${name}/package.json`));
export const versionOf = (name) => requireAtHome(`${name}/package.json`).version;
export const binOf = (runner) =>
  path.join(packageDir(runner), runner === 'vitest' ? 'vitest.mjs' : 'bin/jest.js');

/**
 * What the outer Vitest, a CI service or a terminal set would change how the inner runner behaves. Extra certificates
 * only slow its start.
 */
const inherited = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(VITEST|LOOPGUARD|JEST|GITHUB_|NODE_ENV$|NODE_EXTRA_CA|TEST$|CI$|FORCE_|npm_|AI_AGENT|CLAUDE)/.test(
        name,
      ),
  ),
);

/** A little less than a test may take. The matrix names its Node, and has larger batches and Wine. */
const timeout = process.env.LOOPGUARD_E2E_NODE ? 800_000 : 170_000;

function spawnHere(program, args, { inherited, env, stdin, ...options }, print) {
  const PATH = path.dirname(program) + path.delimiter + process.env.PATH;
  const child = spawn(program, args, {
    ...options,
    env: { ...inherited, PATH, ...env },
    stdio: [stdin, 'pipe', 'pipe'],
  });
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => print(stream, text));
  return child;
}

/** A throwaway project. `files` maps a path to text, bytes or a value to store as JSON. */
export function createProject(files = {}, { prefix = 'project-' } = {}) {
  const dir = fs.mkdtempSync(path.join(home, prefix));
  const at = (name) => path.join(dir, name);
  const relative = (file) => path.relative(dir, underWine ? fromWindows(file) : file);

  function write(tree) {
    for (const [name, contents] of Object.entries(tree)) {
      fs.mkdirSync(path.dirname(at(name)), { recursive: true });
      const raw = typeof contents === 'string' || Buffer.isBuffer(contents);
      fs.writeFileSync(at(name), raw ? contents : JSON.stringify(contents, null, 2));
    }
  }

  /** Starts Node in the project. `result` grows as it prints; `done` gives it once the process has ended. */
  function start(args, { env = {}, cwd = '.', stdin = 'ignore' } = {}) {
    const began = performance.now();
    const result = { status: null, stdout: '', stderr: '', output: '' };
    const options = { cwd: at(cwd), inherited, env: { NO_COLOR: '1', ...env }, stdin, timeout };
    const child = (underWine ? spawnInWine : spawnHere)(node, args, options, (stream, text) => {
      result[stream] += text;
      result.output += text;
    });
    const done = new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (status) => {
        if (performance.now() - began < timeout) resolve({ ...result, status });
        else
          reject(
            new Error(`Ended after ${timeout / 1000} s: ${args.join(' ')}\n${result.output.slice(-2000)}`),
          );
      });
    });
    return { child, result, done };
  }

  const exec = (args, options) => start(args, options).done;

  /** Runs a runner with the project's own reporters, as a user would. */
  const run = (runner, { args = [], ...options } = {}) =>
    exec([binOf(runner), ...(runner === 'vitest' ? ['run'] : []), ...args], options);

  /** Runs a runner and also gives each test's `{ title, file, status, message }` and each file's own error. */
  async function runTests(runner, { args = [], ...options } = {}) {
    const out = at('results.json');
    fs.rmSync(out, { force: true });
    const json = runner === 'vitest' ? ['--reporter=default', '--reporter=json'] : ['--json'];
    const result = await run(runner, { args: [...json, `--outputFile=${out}`, ...args], ...options });
    const suites = fs.existsSync(out) ? JSON.parse(fs.readFileSync(out, 'utf8')).testResults : [];
    const files = suites.map(({ name, status, message }) => ({
      file: relative(name),
      status,
      message,
    }));
    const tests = suites.flatMap((suite) =>
      suite.assertionResults.map(({ title, status, failureMessages }) => ({
        title,
        status,
        file: relative(suite.name),
        message: (failureMessages ?? []).join('\n'),
      })),
    );
    return { ...result, files, tests };
  }

  write({ 'package.json': { private: true }, ...files });
  return { dir, at, write, read: (name) => fs.readFileSync(at(name), 'utf8'), start, exec, run, runTests };
}
