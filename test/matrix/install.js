// Makes the installs that installs/<name>/ pins. The `matrix` key of its package.json may give another `manager`,
// `windows: true`, and in `compile` the addons to build from source for the running Node.
import fs from 'node:fs';
import path from 'node:path';
import { cached, cacheDir, command, once, repository, temporaryFolder } from './cache.js';
import { writeCommandFiles } from './wine.js';

const pins = path.join(import.meta.dirname, 'installs');
export const installNames = fs.readdirSync(pins);

export const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));
export const pnpmItself = once(() => installPackages('pnpm-itself'));
export const yarnItself = once(() => installPackages('yarn-itself'));

const managers = {
  npm: {
    lockFile: 'package-lock.json',
    install: ['ci', '--prefer-offline'],
    lock: ['install', '--package-lock-only', '--omit-lockfile-registry-resolved'],
    run: (args, dir) => command('npm', [...args, '--ignore-scripts', '--install-links'], dir),
  },
  pnpm: {
    lockFile: 'pnpm-lock.yaml',
    install: ['install', '--frozen-lockfile', '--prefer-offline'],
    lock: ['install', '--lockfile-only'],
    async run(args, dir) {
      const pnpm = path.join(await pnpmItself(), 'node_modules/pnpm/bin/pnpm.cjs');
      const strict = ['--ignore-scripts', '--config.hoist=false', `--store-dir=${cacheDir}/pnpm-store`];
      return command(process.execPath, [pnpm, ...args, ...strict], dir);
    },
  },
  yarn: {
    lockFile: 'yarn.lock',
    install: ['install', '--immutable'],
    lock: ['install', '--mode=update-lockfile'],
    async run(args, dir) {
      // Yarn does not read npm's settings, and takes a folder for a project only once it has a lock file.
      const registry = (await command('npm', ['config', 'get', 'registry'], dir)).trim();
      fs.appendFileSync(path.join(dir, 'yarn.lock'), '');
      const yarn = path.join(await yarnItself(), 'node_modules/@yarnpkg/cli-dist/bin/yarn.js');
      return command(process.execPath, [yarn, ...args], dir, {
        YARN_NPM_REGISTRY_SERVER: registry,
        YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
        YARN_GLOBAL_FOLDER: path.join(cacheDir, 'yarn-store'),
        YARN_ENABLE_TELEMETRY: '0',
      });
    },
  },
};

export function settingsOf(name) {
  const {
    manager = 'npm',
    compile = [],
    windows,
  } = readJson(path.join(pins, name, 'package.json')).matrix ?? {};
  return { manager: managers[manager], compile, windows };
}

/**
 * A lock file cannot name a tarball that changes with every build. It names this stand-in, which has loopguard's
 * dependencies and none of its code, and `installLoopguard` fills the place that the package manager gave it.
 */
function standIn() {
  const { name, bin, dependencies, peerDependencies, peerDependenciesMeta } = readJson(
    path.join(repository, 'package.json'),
  );
  const manifest = { name, version: '0.0.0', bin, dependencies, peerDependencies, peerDependenciesMeta };
  return { 'stand-in/package.json': JSON.stringify(manifest), [`stand-in/${bin.loopguard}`]: '' };
}

export function filesOf(name, names) {
  const read = (file) => [file, fs.readFileSync(path.join(pins, name, file), 'utf8')];
  return { ...Object.fromEntries(names.map(read)), ...standIn() };
}

export function write(dir, files) {
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
    fs.writeFileSync(path.join(dir, file), text);
  }
}

/** Locks an install at the newest versions that its package.json allows. */
export async function renew(name) {
  const { manager } = settingsOf(name);
  const dir = temporaryFolder();
  write(dir, filesOf(name, ['package.json']));
  await manager.run(manager.lock, dir);
  fs.copyFileSync(path.join(dir, manager.lockFile), path.join(pins, name, manager.lockFile));
}

/** Builds addons from their source, for the running Node unless another is given. */
export async function compileAddons(dir, addons, node) {
  // Optimising SQLite takes minutes and changes nothing that is tested.
  const env = { CFLAGS: '-O0', CXXFLAGS: '-O0', JOBS: 'max', npm_config_build_from_source: 'true' };
  if (node) {
    const prefix = path.resolve(node, '../..');
    env.PATH = path.dirname(node) + path.delimiter + process.env.PATH;
    if (fs.existsSync(path.join(prefix, 'include/node'))) env.npm_config_nodedir = prefix;
  }
  for (const addon of addons)
    await command('npm', ['run', '--if-present', 'install'], path.join(dir, 'node_modules', addon), env);
}

/** Gives the folder of an install, with exactly the packages of its lock file. */
export async function installPackages(name, dir = path.join(cacheDir, name)) {
  const { manager, compile, windows } = settingsOf(name);
  const files = filesOf(name, ['package.json', manager.lockFile]);
  const abi = compile.length > 0 && process.versions.modules;
  await cached(path.join(dir, '.packages'), JSON.stringify([files, abi]), async () => {
    fs.rmSync(dir, { recursive: true, force: true });
    write(dir, files);
    await manager.run(manager.install, dir);
    if (windows) writeCommandFiles(dir);
    await compileAddons(dir, compile);
  });
  return dir;
}

/** Packs this repository, and gives a tarball that lasts as long as this process. */
export async function packLoopguard() {
  const dir = temporaryFolder();
  await command('npm', ['pack', '--pack-destination', dir], repository);
  return path.join(dir, fs.readdirSync(dir)[0]);
}

/** Unpacks the tarball in place of the stand-in, or of an earlier build. */
export async function installLoopguard(dir, tarball) {
  await cached(path.join(dir, '.loopguard'), fs.readFileSync(tarball), async () => {
    const installed = fs.realpathSync(path.join(dir, 'node_modules/loopguard'));
    for (const entry of fs.readdirSync(installed).filter((name) => name !== 'node_modules')) {
      fs.rmSync(path.join(installed, entry), { recursive: true });
    }
    fs.copyFileSync(tarball, path.join(dir, 'loopguard.tgz'));
    await command('tar', ['-xzf', 'loopguard.tgz', '-C', installed, '--strip-components=1'], dir);
    fs.chmodSync(path.join(installed, readJson(path.join(installed, 'package.json')).bin.loopguard), 0o755);
  });
}
