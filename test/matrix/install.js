// Makes and caches the matrix's installs. They lie outside the repository, so that nothing resolves from its
// node_modules and an install with one runner really lacks the other.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';

export const cacheDir = path.resolve(
  process.env.LOOPGUARD_MATRIX_CACHE ?? path.join(os.tmpdir(), 'loopguard-matrix'),
);

/** Without what `npm run` sets, which would point a nested npm at this repository. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('npm_')));
const hash = (data) => createHash('sha256').update(data).digest('hex');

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
async function cached(stampFile, input, make) {
  if (fs.existsSync(stampFile) && fs.readFileSync(stampFile, 'utf8') === hash(input)) return;
  fs.rmSync(stampFile, { force: true });
  await make();
  fs.writeFileSync(stampFile, hash(input));
}

async function add(dir, manager, args) {
  if (manager === 'npm')
    return command('npm', ['install', '--ignore-scripts', '--prefer-offline', ...args], dir);
  const pnpm = path.join(
    await installPackages('tool-pnpm', { packages: { pnpm: '10' } }),
    'node_modules/pnpm',
  );
  const strict = ['--ignore-scripts', '--config.hoist=false', `--store-dir=${cacheDir}/pnpm-store`];
  const verb = args.length > 0 ? 'add' : 'install';
  return command(process.execPath, [path.join(pnpm, 'bin/pnpm.cjs'), verb, ...strict, ...args], dir);
}

/** Gives the folder of an install that holds `packages`, with those in `compile` built for the running Node. */
export async function installPackages(name, { packages, manager = 'npm', compile = [] }) {
  const dir = path.join(cacheDir, name);
  const abi = compile.length > 0 && process.versions.modules;
  await cached(path.join(dir, '.packages'), JSON.stringify([packages, manager, abi]), async () => {
    fs.rmSync(dir, { recursive: true, force: true });
    fs.mkdirSync(dir, { recursive: true });
    fs.writeFileSync(
      path.join(dir, 'package.json'),
      JSON.stringify({ private: true, dependencies: packages }),
    );
    await add(dir, manager, []);
    for (const addon of compile) {
      // Optimising SQLite takes minutes and changes nothing that is tested.
      const quick = { CFLAGS: '-O0', CXXFLAGS: '-O0', JOBS: 'max', npm_config_build_from_source: 'true' };
      await command('npm', ['run', 'install'], path.join(dir, 'node_modules', addon), quick);
    }
  });
  return dir;
}

/** Packs this repository, and gives a tarball that lasts as long as this process. */
export async function packLoopguard() {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-pack-'));
  process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));
  await command('npm', ['pack', '--pack-destination', dir], path.resolve(import.meta.dirname, '../..'));
  return path.join(dir, fs.readdirSync(dir)[0]);
}

/** Installs the tarball as a user would, in place of any earlier one. */
export async function installLoopguard(dir, tarball, manager = 'npm') {
  const bytes = fs.readFileSync(tarball);
  await cached(path.join(dir, '.loopguard'), bytes, async () => {
    // A name of its own for each build, since both managers cache a tarball by its path.
    const copy = path.join(dir, `loopguard-${hash(bytes).slice(0, 12)}.tgz`);
    fs.writeFileSync(copy, bytes);
    fs.writeFileSync(path.join(dir, 'loopguard.tgz'), bytes);
    await add(dir, manager, [copy]);
  });
}

/** The path of a Node binary of that major version. */
export async function nodeBinary(major) {
  if (major === undefined) return process.execPath;
  const packages = { runtime: `npm:node-${process.platform}-${process.arch}@${major}` };
  return path.join(await installPackages(`node-${major}`, { packages }), 'node_modules/runtime/bin/node');
}
