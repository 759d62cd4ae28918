import { OPEN_DATABASE, queriesOf, type BlockingRule } from './catalogue';
import { promisified } from './hints';
import { pathOf } from './targets';

/** Functions of a library that share a hint. In it, `%` stands for the function's name without `Sync`. */
export interface LibraryCalls extends Pick<
  BlockingRule,
  'weight' | 'hint' | 'quickHint' | 'dependencyCause' | 'target' | 'runsCallbacks' | 'isQuery'
> {
  names: string;
  /** The name that users know, where it is not the function's own. */
  as?: string;
  /** They are exports of the library's addon, not of its modules. */
  inAddon?: boolean;
  /** Whether this call does not block after all. */
  unless?: (self: unknown, args: unknown[]) => unknown;
  /** The library's asynchronous functions call them too, so only calls from outside it count. */
  fromOutside?: boolean;
}

export interface Library {
  calls: LibraryCalls[];
  /** Exported classes whose methods are among `calls`. An export that is itself a class needs no mention. */
  classes?: string;
  /** Functions and methods that give an object, or a class, whose methods are among `calls`. */
  factories?: string;
  /** A module whose functions of the same names are asynchronous. */
  except?: string;
  /** The function of its addon that gives a promise of a SQL statement. */
  preparesLater?: string;
  /** `import` gets an ES module of it. */
  hasEsModules?: boolean;
  /** What to do about a stall inside the library, where more is known than for any package. */
  stallHint?: string;
}

const takesCallback = (_: unknown, args: unknown[]) => args.some((arg) => typeof arg === 'function');
/** There `putSync` is `put`: whoever opened the transaction commits it. */
const isInTransaction = (store: unknown) =>
  (store as { env?: { writeTxn?: unknown } } | undefined)?.env?.writeTxn;
const commit = { weight: 10, unless: isInTransaction };
const NATIVE_BCRYPT = 'use await bcrypt.% from the bcrypt package: bcryptjs.% also holds the loop';
/** PHP writes these. bcryptjs reads them, and bcrypt would refuse the right password. */
const PHP_HASHES = 'If a hash starts with $2y$, pass it with $2b$';
const QUERY = queriesOf('libsql');

/** npm packages, by name. Their calls are `<package>.<function>`. */
// prettier-ignore
export const LIBRARIES: Readonly<Record<string, Library>> = {
  bcrypt: { calls: [{ names: 'hashSync compareSync', weight: 50, hint: 'use await bcrypt.%' }] },
  // Its asynchronous functions hash on the main thread too, in slices of 100 ms.
  bcryptjs: {
    hasEsModules: true,
    calls: [
      { names: 'hashSync', weight: 50, hint: NATIVE_BCRYPT },
      { names: 'compareSync', weight: 50, hint: `${NATIVE_BCRYPT}. ${PHP_HASHES}` },
    ],
    stallHint: `it holds the loop even when awaited, so use await bcrypt.hash and bcrypt.compare from the bcrypt package. ${PHP_HASHES}`,
  },
  'sodium-native': { calls: [{
    names: `crypto_pwhash crypto_pwhash_str crypto_pwhash_str_verify crypto_pwhash_scryptsalsa208sha256
      crypto_pwhash_scryptsalsa208sha256_str crypto_pwhash_scryptsalsa208sha256_str_verify extension_pbkdf2_sha512`,
    weight: 50, hint: promisified('sodium.%_async'),
  }] },
  libsql: { factories: 'prepare', except: 'promise.js', preparesLater: 'databasePrepareAsync', calls: [
    { names: 'exec run get all iterate', ...QUERY },
    { names: 'sync syncUntil', weight: 50, hint: 'use await database.%, on a Database from libsql/promise' },
    // The constructor cannot be wrapped, and libsql/promise makes the first three calls on the main thread too.
    { names: 'databaseOpen databaseOpenWithSync', as: 'open', inAddon: true, weight: 10, target: pathOf, hint: OPEN_DATABASE },
    { names: 'statementRun', as: 'run', inAddon: true, ...QUERY },
    { names: 'statementGet', as: 'get', inAddon: true, ...QUERY },
    { names: 'statementRowsSync', as: 'iterate', inAddon: true, ...QUERY },
    { names: 'databaseExecSync', as: 'exec', inAddon: true, ...QUERY },
  ] },
  lmdb: { hasEsModules: true, factories: 'open openAsClass openDB', calls: [
    { names: 'putSync removeSync dropSync', ...commit, hint: 'use await db.%' },
    { names: 'clearSync', ...commit, hint: 'use await db.clearAsync' },
    { names: 'transactionSync', ...commit, hint: 'use await db.%', runsCallbacks: true, fromOutside: true },
  ] },
  '@resvg/resvg-js': { classes: 'Resvg RenderedImage', calls: [
    { names: 'render', weight: 50, hint: 'use await renderAsync(svg, options) from @resvg/resvg-js' },
    { names: 'asPng', weight: 50, hint: 'it has no asynchronous form: render and encode the image in a worker thread' },
  ] },
  '@napi-rs/canvas': { classes: 'CanvasElement GifEncoder', calls: [
    { names: 'toBuffer', weight: 50, hint: "use await canvas.encode, which takes 'png' in place of 'image/png'" },
    { names: 'encodeSync', weight: 50, hint: 'use await canvas.encode' },
    { names: 'savePng', weight: 50, hint: "use await canvas.encode('png'), and write the result with await fs.promises.writeFile" },
    { names: 'toDataURL', weight: 50, hint: 'use await canvas.toDataURLAsync' },
    { names: 'finish', weight: 50, hint: 'it has no asynchronous form: make the whole GIF in a worker thread' },
  ] },
  canvas: { classes: 'Canvas', calls: [
    { names: 'toBuffer', weight: 50, hint: 'give canvas.toBuffer a callback as its first argument',
      unless: (self, args) => takesCallback(self, args) || args[0] === 'raw' },
    { names: 'toDataURL', weight: 50, hint: 'give canvas.toDataURL a callback as its last argument', unless: takesCallback },
    ...['PNG', 'JPEG'].map((format) => ({ names: `stream${format}Sync`, as: `create${format}Stream`, weight: 50, runsCallbacks: true,
      hint: 'the stream encodes on the main thread: use canvas.toBuffer, with a callback as its first argument' })),
  ] },
};

export const wordsOf = (text = ''): string[] => text.match(/\S+/g) ?? [];

/** One for all copies of a library, so that their calls are folded together. */
const rules = new Map<string, BlockingRule>();

/** The rule for one of a library's functions. */
export function libraryRule(library: string, calls: Omit<LibraryCalls, 'names'>, name: string): BlockingRule {
  const { as = name, weight, quickHint, dependencyCause, target, runsCallbacks, isQuery } = calls;
  const api = `${library}.${as}`;
  const hint = calls.hint.replaceAll('%', as.replace(/(Sync|_sync)$/, ''));
  const traits = { weight, quickHint, dependencyCause, target, runsCallbacks, isQuery };
  if (!rules.has(api)) rules.set(api, { api, hint, ...traits, library, alias: 'stall' });
  return rules.get(api)!;
}

/** For a native `xSync` or `x_sync` beside an `x`, in an addon that is not among the libraries. */
export const twinRule = (library: string, name: string): BlockingRule =>
  libraryRule(
    library,
    {
      weight: 10,
      hint: `use ${library}.%, its asynchronous twin, and wait for its promise or callback`,
      runsCallbacks: true,
    },
    name,
  );
