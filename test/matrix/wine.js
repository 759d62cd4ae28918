// Sets up Wine for the Windows cells, with a C: drive of their own in the cache.
import fs from 'node:fs';
import path from 'node:path';
import { cached, cacheDir, command, once } from './cache.js';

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

/**
 * Turns an install's links to commands into the .cmd files that a script looks for on Windows. Those that npm writes
 * there go on after a failed `goto`, and under Wine's cmd.exe they end without running anything.
 */
export function writeCommandFiles(dir) {
  const folder = path.join(dir, 'node_modules/.bin');
  for (const name of fs.readdirSync(folder)) {
    const link = path.join(folder, name);
    fs.writeFileSync(`${link}.cmd`, `@node "%~dp0${fs.readlinkSync(link).replaceAll('/', '\\')}" %*\r\n`);
    fs.rmSync(link);
  }
}
