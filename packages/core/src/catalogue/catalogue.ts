import { AT_START_UP, promisified, quickRule, SLEEP, WORKER, YIELD } from './hints';
import { pathOf, programOf } from './targets';

/** One kind of blocking call. */
export interface BlockingRule {
  api: string;
  weight: number;
  /** One line that names the non-blocking way. */
  hint: string;
  /** The hint for calls that proved quick, where the answer to those is another. */
  quickHint?: string;
  /** The hints hold when a dependency makes the call too. This says what it does, and follows its name. */
  dependencyCause?: string;
  /** It writes or deletes, so doing it once at start-up is no fix. */
  changesData?: boolean;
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
  /** It is a query of a SQLite driver. */
  isQuery?: boolean;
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
const PROMISES = 'use await fs.promises.%';
const OR_ONCE = ', or do this once at start-up';
/** fs.promises takes no descriptor, so these stay with the callback form. */
const ON_DESCRIPTOR = promisified('fs.%');
const EXEC = `${promisified('child_process.%')}, which gives { stdout, stderr }`;
const NO_OTHER_WAY = 'it always stops the process: remove it, or allow it where nobody is being served';
const FORMER_STALL = { weight: 50, alias: 'stall' } as const;
const ZIP = { ...FORMER_STALL, weight: 10 };

/** Node's own functions. Each `api` is also the path to the function, from its module or global. */
// prettier-ignore
export const BUILT_INS: readonly BlockingRule[] = [
  ...family('child_process', 'execSync execFileSync', EXEC, { weight: 50, target: programOf }),
  ...family('child_process', 'spawnSync', `${EXEC.replace('%', 'execFile')} and rejects if the program fails`, { weight: 50, target: programOf }),
  ...family('crypto', 'pbkdf2Sync scryptSync argon2Sync generateKeyPairSync generatePrimeSync checkPrimeSync',
    promisified('crypto.%'), { weight: 50 }),
  ...family('crypto', 'hkdfSync', promisified('crypto.%'), { weight: 1 }),
  ...family('process.report', 'getReport', `do this ${AT_START_UP}`, { weight: 50 }),
  ...family('process.report', 'writeReport', NO_OTHER_WAY, { weight: 50, changesData: true }),
  ...family('process', 'loadEnvFile', `do this ${AT_START_UP}`, onPath(10)),
  ...family('v8', 'writeHeapSnapshot', NO_OTHER_WAY, { ...onPath(50), changesData: true }),
  ...family('v8', 'getHeapSnapshot queryObjects', NO_OTHER_WAY, FORMER_STALL),
  ...family('crypto', 'createDiffieHellman DiffieHellman',
    "it tests the prime: use crypto.getDiffieHellman('modp14') on both sides", FORMER_STALL),
  ...family('crypto', 'getDiffieHellman createDiffieHellmanGroup DiffieHellmanGroup',
    "it tests this group's prime: use 'modp14' on both sides", { ...FORMER_STALL, when: isOldGroup }),

  ...family('fs', 'readFileSync readdirSync', PROMISES + OR_ONCE, onPath(10)),
  ...family('fs', 'opendirSync', PROMISES, onPath(10)),
  ...family('fs', 'globSync', `use await Array.fromAsync(fs.promises.glob(…))${OR_ONCE}`, { ...onPath(10), runsCallbacks: true }),
  ...family('fs', 'mkdirSync', PROMISES, onPath(10)),
  ...family('fs', `copyFileSync renameSync rmSync rmdirSync unlinkSync mkdtempSync mkdtempDisposableSync mkstempSync
    linkSync symlinkSync truncateSync chmodSync chownSync lchmodSync lchownSync utimesSync lutimesSync`,
    PROMISES, { ...onPath(10), changesData: true }),
  ...family('fs', 'writeFileSync appendFileSync', PROMISES, { ...onPath(10), when: notStdio, changesData: true }),
  ...family('fs', 'cpSync', PROMISES, { ...onPath(10), runsCallbacks: true, changesData: true }),
  ...family('fs', 'openAsBlobSync', 'use await fs.%', onPath(10)),
  ...family('fs', 'openSync', ON_DESCRIPTOR, onPath(10)),
  ...family('fs', 'closeSync', ON_DESCRIPTOR, { weight: 10 }),
  ...family('fs', 'readSync readvSync', `${ON_DESCRIPTOR}, which gives { bytesRead }`, { weight: 10 }),
  ...family('fs', 'writeSync writevSync', `${ON_DESCRIPTOR}, which gives { bytesWritten }`, { weight: 10, when: notStdio, changesData: true }),
  ...family('fs', 'fsyncSync fdatasyncSync', ON_DESCRIPTOR, { weight: 10, when: notStdio, changesData: true }),
  ...family('fs', 'ftruncateSync fchmodSync fchownSync futimesSync', ON_DESCRIPTOR, { weight: 10, changesData: true }),
  ...family('fs.Dir', 'readSync closeSync', 'use await dir.%()', { weight: 10 }),
  ...family('fs', 'statSync lstatSync statfsSync accessSync readlinkSync realpathSync.native realpathSync', PROMISES + OR_ONCE, onPath(1)),
  ...family('fs', 'existsSync', `use await fs.promises.access(…).then(() => true, () => false)${OR_ONCE}`, onPath(1)),
  ...family('fs', 'fstatSync', ON_DESCRIPTOR, { weight: 1, when: notStdio }),

  ...family('zlib', `deflateSync deflateRawSync inflateSync inflateRawSync gzipSync gunzipSync unzipSync
    brotliCompressSync brotliDecompressSync zstdCompressSync zstdDecompressSync`, promisified('zlib.%'), { weight: 10 }),
  ...family('zlib', 'createZipArchiveSync', 'use for await over zlib.%(…)', ZIP),
  ...family('zlib.ZipEntry', 'createSync', 'use await zlib.ZipEntry.%', ZIP),
  ...family('zlib.ZipEntry', 'contentSync', 'use await entry.%', ZIP),
  ...family('zlib.ZipBuffer', 'addSync toBufferSync', 'use await zip.%', ZIP),
  ...family('zlib.ZipFile', 'openSync', 'use await zlib.ZipFile.%', { ...ZIP, target: pathOf }),
  ...family('zlib.ZipFile', 'getSync addSync addEntrySync deleteSync closeSync', 'use await zip.%', ZIP),
  ...family('zlib.ZipFile', 'compactSync', 'use for await over zip.%()', ZIP),
  ...family('zlib.ZipFile', 'valuesSync entriesSync forEachSync', 'use zip.%, and await each entry that it gives', { ...ZIP, runsCallbacks: true }),
];

export const ATOMICS_WAIT: BlockingRule = {
  api: 'Atomics.wait',
  weight: 50,
  hint: `use await Atomics.waitAsync(…).value; to sleep, ${SLEEP}`,
  when: ([, , , timeout]) => !(typeof timeout === 'number' && timeout <= 0),
};

export const BUSY_WAIT: BlockingRule = {
  api: 'busy-wait',
  weight: 50,
  hint: `replace the loop with ${SLEEP}`,
};

export const STALL: BlockingRule = {
  api: 'stall',
  weight: 50,
  hint: `${WORKER}, or split it up and ${YIELD} between the parts`,
};

/** The queries of a SQLite driver. A client or an ORM in front of one gives promises, and blocks all the same. */
export function queriesOf(driver: string) {
  const allow = `allow quick queries with ${quickRule(`${driver}.*`)}`;
  return {
    weight: 10,
    isQuery: true,
    hint: `add an index that makes the query quick, or ${WORKER}; ${allow}`,
    quickHint: `${allow}, and run slow ones in a worker thread`,
    dependencyCause: 'runs SQLite on the main thread',
  };
}

export const OPEN_DATABASE = `open the database ${AT_START_UP}`;

function sqlite(owner: string, library?: string): BlockingRule[] {
  const { hint, ...query } = queriesOf(owner);
  return [
    ...family(owner, 'open', OPEN_DATABASE, { ...onPath(10), library }),
    ...family(owner, 'exec run get all iterate', hint, { ...query, runsCallbacks: true, library }),
  ];
}

/** Functions of SQLite and deasync, which are wrapped when the project loads them. */
export const NATIVE: readonly BlockingRule[] = [
  ...sqlite('sqlite'),
  ...sqlite('better-sqlite3', 'better-sqlite3'),
  ...family('deasync', 'run', `remove deasync, and ${promisified('fn')} on the function that it wraps`, {
    weight: 50,
    runsCallbacks: true,
    library: 'deasync',
  }),
];

export const nativeRule = (api: string): BlockingRule => NATIVE.find((rule) => rule.api === api)!;

/** `*Sync` functions of Node that are no rule, and why. */
export const LEFT_OUT: Readonly<Record<string, string>> = {
  'crypto.randomFillSync': 'takes microseconds, and every UUID library calls it',
  'crypto.generateKeySync': 'only draws random bytes',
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
