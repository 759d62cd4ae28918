// Keeps the hook with every process that a script starts, and out of its sight. NODE_OPTIONS alone would not do:
// scripts overwrite it, and dotenv leaves a variable alone that is already set.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { HOOK_FILE, SHIM_FOLDER } from './orders';
import { replace } from './replace';

type Env = NodeJS.ProcessEnv;

/** Node takes a backslash between quotes for an escape. */
const optionFor = (scratch: string) =>
  `--require "${path.join(scratch, HOOK_FILE).replace(/["\\]/g, '\\$&')}"`;

/** Windows spells its variables as it likes, and a copy of the environment no longer ignores that. */
export const keyIn = (env: Env, name: string): string =>
  (process.platform === 'win32' && Object.keys(env).find((key) => key.toUpperCase() === name)) || name;

function takeOption(env: Env, scratch: string): void {
  const key = keyIn(env, 'NODE_OPTIONS');
  if (!env[key]?.includes(optionFor(scratch))) return;
  env[key] = env[key].replaceAll(optionFor(scratch), '').trim();
  if (!env[key]) delete env[key];
}

function takeShim(env: Env, scratch: string): void {
  const key = keyIn(env, 'PATH');
  const folders = env[key]?.split(path.delimiter);
  if (folders)
    env[key] = folders.filter((each) => each !== path.join(scratch, SHIM_FOLDER)).join(path.delimiter);
}

/** For a process that goes on following its children, which get the shim all the same. */
export const hideShim = (scratch: string): void => takeShim(process.env, scratch);

function takesShim(env: Env): boolean {
  // On Windows the shim is a batch file, and a batch file that calls another never gets control back.
  if (process.platform === 'win32') return /NODE_OPTIONS/i.test(env.npm_lifecycle_script ?? '');
  // Elsewhere the shim is a shell script, and some shells drop a variable such as `db.url`.
  return !Object.keys(env).some((name) => /^(?!npm_)\w*[.-][\w.-]*$/.test(name));
}

/** A copy of an environment in which any Node loads the hook. */
export function withHook(given: Env, scratch: string): Env {
  const env = { ...given };
  takeOption(env, scratch);
  takeShim(env, scratch);
  const [options, search] = [keyIn(env, 'NODE_OPTIONS'), keyIn(env, 'PATH')];
  env[options] = `${env[options] ?? ''} ${optionFor(scratch)}`.trim();
  if (env[search] && takesShim(env))
    env[search] = path.join(scratch, SHIM_FOLDER) + path.delimiter + env[search];
  return env;
}

/** The command line in the arguments of any function that starts a process. */
const lineOf = ([first, second]: unknown[]): string =>
  [(first as { args?: unknown })?.args ?? first, Array.isArray(second) ? second : []].flat().join(' ');

/**
 * Gives the function after which this process is as if there had been no hook. `leavesOut` is asked about each child's
 * command line and environment. `onlyAsync` leaves alone the functions that tests are guarded against.
 */
export function followChildren(
  scratch: string,
  leavesOut: (commandLine: string, env: Env) => boolean,
  { onlyAsync = false } = {},
): () => void {
  const undos: (() => void)[] = [];
  takeOption(process.env, scratch);
  const at = process.execArgv.indexOf(path.join(scratch, HOOK_FILE));
  if (at > 0) process.execArgv.splice(at - 1, 2);

  function wrap(holder: object, name: string, adjust: (args: unknown[]) => void): void {
    undos.push(
      replace(holder, name, (args, call) => {
        adjust(args);
        return call();
      }),
    );
  }

  // Every asynchronous way to start a process ends here.
  wrap(childProcess.ChildProcess.prototype, 'spawn', (args) => {
    const options = args[0] as { envPairs?: string[] };
    if (!options.envPairs) return;
    const env = Object.fromEntries(options.envPairs.map((pair) => pair.split(/(?<=.)=(.*)/s, 2))) as Env;
    if (leavesOut(lineOf(args), env)) return;
    options.envPairs = Object.entries(withHook(env, scratch)).map(([name, value]) => `${name}=${value}`);
  });
  if (!onlyAsync) {
    for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
      wrap(childProcess, name, (args) => {
        const place = name !== 'execSync' && (Array.isArray(args[1]) || (!args[1] && args[2])) ? 2 : 1;
        const options = args[place] as { env?: Env } | undefined;
        const env = options?.env ?? process.env;
        if (!leavesOut(lineOf(args), env)) args[place] = { ...options, env: withHook(env, scratch) };
      });
    }
    // Only here, where exports have changed: it also hands a test's spies to every named import.
    syncBuiltinESMExports();
  }

  return () => {
    undos.forEach((undo) => undo());
    syncBuiltinESMExports();
    takeShim(process.env, scratch);
  };
}
