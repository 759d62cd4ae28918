// Hints for Node's functions that are code. The fix is cut out of the catalogue's own text, and given the arguments.
import { BUILT_INS } from '../../packages/core/src/catalogue/catalogue';
import { atStartUp, type Proof } from './proof';

type Call = { args: string } & Pick<Proof, 'top' | 'pick'>;

const FILE = "at('a.txt')";
const NODE = "process.execPath, ['-p', '6 * 7'], { encoding: 'utf8' }";
const OWNER = 'process.getuid?.() ?? 0, process.getgid?.() ?? 0';
const size = (args: string): Call => ({ args, pick: '({ size }) => size' });
const open = (args = '', pick?: string): Call => ({
  top: `const fd = fs.openSync(${FILE}, 'r+'), into = Buffer.alloc(4);`,
  args: `fd, ${args}`,
  pick: pick ?? '(value) => [value, into]',
});
/** Two encoders may frame the same data differently. */
const pack = (unpacker: string): Call => ({
  args: "'text'",
  pick: `(packed) => zlib.${unpacker}Sync(packed)`,
});
const unpack = (packer: string): Call => ({
  top: `const packed = zlib.${packer}Sync('text');`,
  args: 'packed',
});
const inDir: Call = { top: 'const dir = fs.opendirSync(at());', args: '', pick: '(entry) => entry?.name' };

// prettier-ignore
const CALLS: Record<string, string | Call> = {
  'child_process.execSync': "'echo 42', { encoding: 'utf8' }",
  'child_process.execFileSync': NODE,
  'child_process.spawnSync': { args: NODE, pick: '(result) => result.stdout ?? result' },
  'crypto.pbkdf2Sync': "'password', 'salt', 10_000, 16, 'sha256'",
  'crypto.scryptSync': "'password', 'salt', 16",
  'crypto.argon2Sync': "'argon2id', { message: 'a', nonce: 'eight bytes', parallelism: 2, tagLength: 16, memory: 64, passes: 2 }",
  'crypto.generateKeyPairSync': { args: "'ed25519'", pick: '({ publicKey, privateKey }) => [publicKey.type, privateKey.type]' },
  'crypto.generatePrimeSync': { args: '64, { bigint: true }', pick: '(prime) => crypto.checkPrimeSync(prime)' },
  'crypto.checkPrimeSync': '7919n',
  'crypto.hkdfSync': "'sha256', 'key', 'salt', 'info', 16",
  'fs.readFileSync': FILE,
  'fs.readdirSync': 'at()',
  'fs.opendirSync': { args: 'at()', pick: '(dir) => dir.readSync().name' },
  'fs.globSync': "'*.txt', { cwd: at() }",
  'fs.mkdirSync': "at('new')",
  'fs.copyFileSync': `${FILE}, at('b.txt')`,
  'fs.cpSync': `${FILE}, at('b.txt')`,
  'fs.renameSync': `${FILE}, at('b.txt')`,
  'fs.linkSync': `${FILE}, at('b.txt')`,
  'fs.symlinkSync': "'a.txt', at('b.txt')",
  'fs.rmSync': FILE,
  'fs.unlinkSync': FILE,
  'fs.rmdirSync': { top: "fs.mkdirSync(at('old'));", args: "at('old')" },
  'fs.mkdtempSync': { args: "at('temp')", pick: '(folder) => fs.rmdirSync(folder)' },
  'fs.mkdtempDisposableSync': { args: "at('temp')", pick: '(folder) => folder.remove()' },
  'fs.mkstempSync': { args: "at('temp')", pick: '(file) => fs.unlinkSync(file.path)' },
  'fs.truncateSync': `${FILE}, 4`,
  'fs.chmodSync': `${FILE}, 0o600`,
  'fs.lchmodSync': `${FILE}, 0o600`,
  'fs.chownSync': `${FILE}, ${OWNER}`,
  'fs.lchownSync': `${FILE}, ${OWNER}`,
  'fs.utimesSync': `${FILE}, 1, 1`,
  'fs.lutimesSync': `${FILE}, 1, 1`,
  'fs.writeFileSync': `${FILE}, 'more'`,
  'fs.appendFileSync': `${FILE}, 'more'`,
  'fs.openAsBlobSync': size(FILE),
  'fs.openSync': { args: `${FILE}, 'r'`, pick: '(fd) => fs.readFileSync(fd)' },
  'fs.closeSync': open('', '() => { try { fs.fstatSync(fd); } catch ({ code }) { return code; } }'),
  'fs.readSync': open('into, 0, 4, 0'),
  'fs.readvSync': open('[into]'),
  'fs.writeSync': open("'more'"),
  'fs.writevSync': open("[Buffer.from('more')]"),
  'fs.fsyncSync': open(),
  'fs.fdatasyncSync': open(),
  'fs.ftruncateSync': open('4'),
  'fs.fchmodSync': open('0o600'),
  'fs.fchownSync': open(OWNER),
  'fs.futimesSync': open('1, 1'),
  'fs.fstatSync': open('', '({ size }) => size'),
  'fs.Dir.readSync': inDir,
  'fs.Dir.closeSync': inDir,
  'fs.statSync': size(FILE),
  'fs.lstatSync': size(FILE),
  'fs.statfsSync': { args: FILE, pick: '({ type }) => type' },
  'fs.accessSync': FILE,
  'fs.readlinkSync': { top: "fs.symlinkSync('a.txt', at('link'));", args: "at('link')" },
  'fs.realpathSync': FILE,
  'fs.realpathSync.native': FILE,
  'fs.existsSync': "at('absent')",
  ...Object.fromEntries(
    [['deflate', 'inflate'], ['deflateRaw', 'inflateRaw'], ['gzip', 'gunzip'], ['gzip', 'unzip'],
      ['brotliCompress', 'brotliDecompress'], ['zstdCompress', 'zstdDecompress'],
    ].flatMap(([packer, unpacker]) => [[`zlib.${packer}Sync`, pack(unpacker)], [`zlib.${unpacker}Sync`, unpack(packer)]]),
  ),
};

/** All that such a hint may say. */
const CODE_HINT =
  /^use (?<code>await .*?)(, which gives \{ (?<field>\w+)[\w, ]* \}( and rejects if the program fails)?)?(?<once>, or do this once at start-up)?$/;

function proofOf(api: string, call: Call): Proof {
  const { hint } = BUILT_INS.find((rule) => rule.api === api)!;
  const { code, field, once } = CODE_HINT.exec(hint)!.groups!;
  const called = code.includes('(') ? code.replace('(…)', () => `(${call.args})`) : `${code}(${call.args})`;
  const blocking = `${api.replace('fs.Dir', 'dir')}(${call.args})`;
  const [module, name] = api.split('.');
  return {
    ...{ api, hint, blocking, top: call.top, pick: call.pick },
    needs: `typeof require('node:${module}').${name} === 'function'`,
    fixes: {
      awaited: field ? `(${called}).${field}` : called,
      ...(once && { 'at start-up': atStartUp(blocking) }),
    },
  };
}

export const NODE_CALLS = Object.entries(CALLS).map(([api, call]) =>
  proofOf(api, typeof call === 'string' ? { args: call } : call),
);
