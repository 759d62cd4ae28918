// Keeps task runners away from their caches. Findings fail no test under `scan` and `baseline`, so a stored result
// would let the next `npm test` pass. And a result that is taken from a cache means that no test ran under the guard.
import fs from 'node:fs';
import path from 'node:path';

/** The whole script gets these, since a task runner that is a native program never loads the hook. */
export const CACHES_OFF = {
  TURBO_CACHE: 'local:,remote:',
  TURBO_FORCE: undefined,
  TURBO_REMOTE_ONLY: undefined,
  TURBO_REMOTE_CACHE_READ_ONLY: undefined,
  NX_SKIP_NX_CACHE: 'true',
  NX_SKIP_REMOTE_CACHE: 'true',
  NX_NO_CLOUD: 'true',
  // A daemon would outlive the run, with the hook in its environment.
  NX_DAEMON: 'false',
  WIREIT_CACHE: 'none',
  MOON_CACHE: 'off',
} satisfies NodeJS.ProcessEnv;

/** The part of `process` that decides what a task runner does with its cache. */
export type TaskRunnerProcess = Pick<NodeJS.Process, 'argv' | 'env' | 'version'>;

interface TaskRunner {
  /** The command's name in a script. */
  name: string;
  /** Matches the path of its program. The first group is its package's folder. */
  program: RegExp;
  /** Gives its own arguments, those before `--`, for a run with no cache. Absent where there is no such run. */
  withoutCache?: (args: string[], version: number[], started: TaskRunnerProcess) => string[];
}

/** Leaves out options, with their values. `value` tells whether a word that follows one is its value. */
function without(args: string[], option: RegExp, value = /^(true|false)$/): string[] {
  const isOption = (arg = '') => option.test(arg.split('=')[0]!);
  const isValue = (arg: string, previous = '') =>
    isOption(previous) && !previous.includes('=') && value.test(arg);
  return args.filter((arg, index) => !isOption(arg) && !isValue(arg, args[index - 1]));
}

const OTHER_TURBO_COMMAND =
  /^(bin|completion|daemon|gen(erate)?|info|(un)?link|log(in|out)|ls|prune|scan|telemetry)$/;

function turboWithoutCache(args: string[], [major = 0, minor = 0]: number[], { env }: TaskRunnerProcess) {
  const options = /^--(cache|no-cache|force|remote-only|remote-cache-read-only)$/;
  const rest = without(args, options, /^(true|false|(local|remote):.*)$/);
  if (major > 2 || (major === 2 && minor >= 3)) return rest;
  // Earlier versions know no TURBO_CACHE.
  env.TURBO_FORCE = 'true';
  return OTHER_TURBO_COMMAND.test(args[0] ?? '') ? rest : [...rest, '--no-cache'];
}

/** With its cache off, Wireit still skips a script whose fingerprint it has seen. Node's version is part of that. */
function wireitWithoutCache(args: string[], _: number[], started: TaskRunnerProcess) {
  Object.defineProperty(started, 'version', { value: `${started.version}+loopguard.${Date.now()}` });
  return args;
}

const TASK_RUNNERS: TaskRunner[] = [
  { name: 'turbo', program: /^(.*\/turbo)\/bin\/turbo$/, withoutCache: turboWithoutCache },
  // Its variables win over its options.
  { name: 'nx', program: /^(.*\/nx)\/(dist\/)?bin\/nx\.js$/, withoutCache: (args) => args },
  {
    name: 'lerna',
    program: /^(.*\/lerna)\/(dist\/)?cli\.js$/,
    // It hands its tasks to Nx, whose older versions then read no variable.
    withoutCache: (args, [major = 0]) =>
      major >= 6 && args.includes('run')
        ? [...without(args, /^--(no-)?skip-?nx-?cache$/i), '--skip-nx-cache']
        : args,
  },
  { name: 'wireit', program: /^(.*\/wireit)\/bin\/wireit\.js$/, withoutCache: wireitWithoutCache },
  {
    name: 'lage',
    program: /^(.*\/lage)\/(dist|bin)\/lage\.js$/,
    withoutCache: (args) =>
      /^(affected|cache|exec|info|init|launch-server)$/.test(args[0] ?? '')
        ? args
        : [...without(args, /^--(no-|reset-)cache$/), '--no-cache'],
  },
  {
    name: 'moon',
    program: /^(.*\/@moonrepo\/cli)\/moonx?\.js$/,
    withoutCache: (args) => without(args, /^(-u|--(update-?)?cache)$/i, /^(off|read|read-write|write)$/),
  },
  { name: 'rush', program: /^(.*\/@microsoft\/rush)\/bin\/rush$/ },
  { name: 'ultra', program: /^(.*\/ultra-runner)\/bin\/ultra\.js$/ },
];

function versionIn(folder: string): number[] {
  try {
    const manifest = fs.readFileSync(path.join(folder, 'package.json'), 'utf8');
    return (JSON.parse(manifest) as { version: string }).version.split('.').map((part) => parseInt(part));
  } catch {
    return [Infinity];
  }
}

/** If `program` is a task runner, tells which, and turns its caches off where that can be done. */
export function turnCachesOff(
  program: string,
  started: TaskRunnerProcess,
): { name: string; isCacheOff: boolean } | undefined {
  const file = program.replaceAll('\\', '/');
  const found = TASK_RUNNERS.find((each) => each.program.test(file));
  if (!found) return undefined;
  const { name, withoutCache } = found;
  // The script, or a task runner around this one, may have changed or dropped them.
  for (const [variable, value] of Object.entries(CACHES_OFF)) {
    if (value === undefined) delete started.env[variable];
    else started.env[variable] = value;
  }
  if (withoutCache) {
    const end = started.argv.indexOf('--', 2);
    const own = started.argv.splice(2, end < 0 ? Infinity : end - 2);
    started.argv.splice(2, 0, ...withoutCache(own, versionIn(found.program.exec(file)![1]!), started));
  }
  return { name, isCacheOff: withoutCache !== undefined };
}
