// Sets up Wine for the Windows cells, with a C: drive of their own in the cache.
import fs from 'node:fs';
import path from 'node:path';
import { cached, cacheDir, command, once } from './cache.js';
import { nodeBinary } from './nodes.js';

const prefix = path.join(cacheDir, 'wine');

/** Gives the environment in which `wine` runs Node. */
export const wineEnvironment = once(async () => {
  // Without the overrides, Wine offers to download Mono and Gecko.
  const env = {
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  };
  const version = await command('wine', ['--version'], cacheDir, env).catch((cause) => {
    throw new Error('The Windows cells need Wine on PATH.', { cause });
  });
  await cached(path.join(prefix, '.version'), version, async () => {
    fs.rmSync(prefix, { recursive: true, force: true });
    // Node refuses to start on the version of Windows that Wine gives by default.
    await command('wine', ['winecfg', '-v', 'win10'], cacheDir, env);
  });
  return env;
});

/** Runs the npm that lies beside node.exe. Its output goes through a file, since it cannot write to a Unix pipe. */
export async function windowsNpm(args, dir) {
  const node = await nodeBinary('windows');
  const npm = path.join(path.dirname(node), 'node_modules/npm/bin/npm-cli.js');
  const script = 'wine "$@" </dev/null >npm.log 2>&1 || { cat npm.log; exit 1; }';
  await command('sh', ['-c', script, 'sh', node, npm, ...args], dir, await wineEnvironment());
}
