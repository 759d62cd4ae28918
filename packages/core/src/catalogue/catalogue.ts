import { pathOf, programOf } from './targets';

/** One kind of blocking call. */
export interface BlockingRule {
  api: string;
  weight: number;
  /** One line that names the non-blocking way. */
  hint: string;
  /** The hint when a dependency makes the call, where its own API cannot help. It follows the dependency's name. */
  dependencyHint?: string;
  /** Whether a call with these arguments blocks. */
  when?: (args: unknown[]) => unknown;
  /** The one run-time value that is safe to show. */
  target?: (args: unknown[]) => string | undefined;
  /** It may call the user's functions, whose own calls are findings too. */
  runsCallbacks?: boolean;
  /** The package whose function this is. Its hint is then meant for that package's users. */
  library?: string;
  /** It could once be found only as a stall, so rules and baseline entries for a stall cover it too. */
  alias?: 'stall';
  /** It comes from `markBlocking`. */
  marked?: boolean;
}

type Traits = Omit<BlockingRule, 'api' | 'hint'>;

/** Rules for `owner.name`. In a hint, `%` stands for the name without `Sync`. */
const family = (owner: string, names: string, hint: string, traits: Traits): BlockingRule[] =>
  names.split(/\s+/).map((name) => ({
    api: `${owner}.${name}`,
    hint: hint.replaceAll('%', name.replace(/Sync(\.native)?$/, '')),
    ...traits,
  }));

const notStdio = ([fd]: unknown[]) => fd !== 1 && fd !== 2;
/** OpenSSL knows the later groups, and skips the test. */
const isOldGroup = ([name]: unknown[]) => name === 'modp1' || name === 'modp2';
const onPath = (weight: number) => ({ weight, target: pathOf });
const PROMISES = 'use fs.promises.%, or do this once at start-up';
const HANDLE = 'use filehandle.% from fs.promises.open';
const CALLBACK = 'use the callback form, fs.%';
export const WORKER = 'run it in a worker thread';
const FORMER_STALL = { weight: 50, alias: 'stall' } as const;

/** Node's own functions. Each `api` is also the path to the function, from its module or global. */
// prettier-ignore
export const BUILT_INS: readonly BlockingRule[] = [
  ...family('child_process', 'execSync execFileSync spawnSync', 'use child_process.% and await it', { weight: 50, target: programOf }),
  ...family('crypto', 'pbkdf2Sync scryptSync argon2Sync generateKeyPairSync generatePrimeSync checkPrimeSync',
    'use crypto.%, which runs on the thread pool', { weight: 50 }),
  ...family('crypto', 'hkdfSync', 'use crypto.%, which runs on the thread pool', { weight: 1 }),
  ...family('process.report', 'getReport writeReport', 'do this once at start-up, or outside the request path', { weight: 50 }),
  ...family('process', 'loadEnvFile', 'do this once at start-up, or pass --env-file to node', onPath(10)),
  ...family('v8', 'writeHeapSnapshot', 'take snapshots only in a process that serves nobody', onPath(50)),
  ...family('v8', 'getHeapSnapshot queryObjects', 'inspect the heap only in a process that serves nobody', FORMER_STALL),
  ...family('crypto', 'createDiffieHellman DiffieHellman',
    "it tests the prime: use crypto.getDiffieHellman('modp14') or another standard group, or crypto.createECDH", FORMER_STALL),
  ...family('crypto', 'getDiffieHellman createDiffieHellmanGroup DiffieHellmanGroup',
    "it tests this group's prime: use modp14 or a larger one, or crypto.createECDH", { ...FORMER_STALL, when: isOldGroup }),

  ...family('fs', `readFileSync readdirSync opendirSync openSync copyFileSync renameSync rmSync rmdirSync unlinkSync
    mkdirSync mkdtempSync mkdtempDisposableSync mkstempSync linkSync symlinkSync truncateSync chmodSync chownSync
    lchmodSync lchownSync utimesSync lutimesSync`, PROMISES, onPath(10)),
  ...family('fs', 'writeFileSync appendFileSync', 'use fs.promises.%', { ...onPath(10), when: notStdio }),
  ...family('fs', 'cpSync globSync', PROMISES, { ...onPath(10), runsCallbacks: true }),
  ...family('fs', 'openAsBlobSync', 'use fs.%', onPath(10)),
  ...family('fs', 'readSync readvSync closeSync', HANDLE, { weight: 10 }),
  ...family('fs', 'writeSync writevSync', `${HANDLE}, or a write stream`, { weight: 10, when: notStdio }),
  ...family('fs', 'fsyncSync fdatasyncSync', CALLBACK, { weight: 10, when: notStdio }),
  ...family('fs', 'ftruncateSync fchmodSync fchownSync futimesSync', CALLBACK, { weight: 10 }),
  ...family('fs.Dir', 'readSync closeSync', 'await dir.%()', { weight: 10 }),
  ...family('fs', 'statSync lstatSync statfsSync accessSync readlinkSync realpathSync.native realpathSync', PROMISES, onPath(1)),
  ...family('fs', 'existsSync', 'use fs.promises.access, or do this once at start-up', onPath(1)),
  ...family('fs', 'fstatSync', CALLBACK, { weight: 1, when: notStdio }),

  ...family('zlib', `deflateSync deflateRawSync inflateSync inflateRawSync gzipSync gunzipSync unzipSync
    brotliCompressSync brotliDecompressSync zstdCompressSync zstdDecompressSync`,
    'use zlib.%, which runs on the thread pool', { weight: 10 }),
];

export const ATOMICS_WAIT: BlockingRule = {
  api: 'Atomics.wait',
  weight: 50,
  hint: 'use Atomics.waitAsync, or await setTimeout from node:timers/promises',
  when: ([, , , timeout]) => !(typeof timeout === 'number' && timeout <= 0),
};

export const BUSY_WAIT: BlockingRule = {
  api: 'busy-wait',
  weight: 50,
  hint: 'await setTimeout from node:timers/promises',
};

export const STALL: BlockingRule = {
  api: 'stall',
  weight: 50,
  hint: `${WORKER}, or split it up and await setImmediate between the parts`,
};

/** A query of any SQLite driver. A client or an ORM in front of one gives promises, and blocks all the same. */
export const QUERY = {
  weight: 10,
  hint: `${WORKER}, or use an asynchronous driver`,
  dependencyHint:
    'runs SQLite on the main thread: allow quick queries with underMs, and move slow ones to a worker thread',
};

const sqlite = (owner: string, library?: string) => [
  ...family(owner, 'open', 'open the database once at start-up', { ...onPath(10), library }),
  ...family(owner, 'exec run get all iterate', QUERY.hint, { ...QUERY, runsCallbacks: true, library }),
];

/** Functions of SQLite and deasync, which are wrapped when the project loads them. */
export const NATIVE: readonly BlockingRule[] = [
  ...sqlite('sqlite'),
  ...sqlite('better-sqlite3', 'better-sqlite3'),
  ...family('deasync', 'run', 'await the asynchronous function itself', {
    weight: 50,
    runsCallbacks: true,
    library: 'deasync',
  }),
];

/** `*Sync` functions of Node that are no rule, and why. */
export const LEFT_OUT: Readonly<Record<string, string>> = {
  'crypto.randomFillSync': 'takes microseconds, and every UUID library calls it',
  'crypto.generateKeySync': 'only draws random bytes',
  'zlib.createZipArchiveSync': 'is read-only, so it cannot be wrapped',
  'sqlite.DatabaseSync': 'is a class, watched as sqlite.open and sqlite.exec',
  'sqlite.StatementSync': 'is a class, watched as sqlite.run, get, all and iterate',
};

/**
 * The names whose near misses are refused in a config. A former stall's is not among them: a config may have
 * given a name like it to a function of its own, and must stay valid.
 */
export const KNOWN_APIS = [...BUILT_INS, ...NATIVE, ATOMICS_WAIT, BUSY_WAIT, STALL]
  .filter(({ alias }) => !alias)
  .map(({ api }) => api);
