// The matrix keeps its installs outside the repository, so that nothing resolves from its node_modules and an
// install with one runner really lacks the other.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';

export const repository = path.resolve(import.meta.dirname, '../..');
export const cacheDir = path.resolve(
  process.env.LOOPGUARD_MATRIX_CACHE ?? path.join(os.tmpdir(), 'loopguard-matrix'),
);

/** Without what `npm run` sets, which would point a nested npm at this repository. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('npm_')));

/** Runs a command quietly and gives its output. A failure carries that output. */
export async function command(program, args, cwd, extraEnv = {}) {
  try {
    const options = { cwd, env: { ...env, ...extraEnv }, encoding: 'utf8', maxBuffer: 1 << 28 };
    return (await promisify(execFile)(program, args, options)).stdout;
  } catch (error) {
    const output = `${error.stdout ?? ''}${error.stderr ?? ''}`.slice(-4000);
    throw new Error(`${[program, ...args].join(' ')} failed in ${cwd}\n${output}`, { cause: error });
  }
}

/** Calls `make` unless it last completed with the same `input`. */
export async function cached(stampFile, input, make) {
  const stamp = createHash('sha256').update(input).digest('hex');
  if (fs.existsSync(stampFile) && fs.readFileSync(stampFile, 'utf8') === stamp) return;
  fs.rmSync(stampFile, { force: true });
  await make();
  fs.writeFileSync(stampFile, stamp);
}

/** Callers that need the same thing wait for the first of them to make it. */
export function once(make) {
  const made = new Map();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key);
}

/** A folder that lasts as long as this process. */
export function temporaryFolder() {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-scratch-'));
  process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));
  return dir;
}
