// The Node builds that the matrix runs on: conda-forge's, unless LOOPGUARD_NODE_<NAME> names a binary.
import fs from 'node:fs';
import path from 'node:path';
import { cached, cacheDir, command, once } from './cache.js';

export const NODE_VERSIONS = {
  20: '20.20.2',
  22: '22.22.3',
  24: '24.16.0',
  26: '26.10.0',
  windows: '20.20.0',
};

async function fetchBuild(name, dir, variable) {
  const platform = name === 'windows' ? ['--platform', 'win-64'] : [];
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  const args = [
    'create',
    '--yes',
    '--prefix',
    dir,
    ...channel,
    ...platform,
    `nodejs==${NODE_VERSIONS[name]}`,
  ];
  fs.rmSync(dir, { recursive: true, force: true });
  fs.mkdirSync(cacheDir, { recursive: true });
  try {
    await command('micromamba', args, cacheDir);
  } catch (error) {
    if (error.cause.code !== 'ENOENT') throw error;
    throw new Error(
      `Node ${name} is needed. Install micromamba, or set ${variable} to a binary of your own.`,
      {
        cause: error,
      },
    );
  }
}

/** The path of the Node binary of that major version, or of Windows' node.exe. Without a name, the running one. */
export const nodeBinary = once(async (name) => {
  if (name === undefined) return process.execPath;
  const variable = `LOOPGUARD_NODE_${String(name).toUpperCase()}`;
  const own = process.env[variable];
  if (own && !fs.existsSync(own)) throw new Error(`${variable} names ${own}, which does not exist.`);
  if (own) return path.resolve(own);
  if (!(name in NODE_VERSIONS))
    throw new Error(`No build of Node ${name} is pinned. Set ${variable} to a binary.`);

  const dir = path.join(cacheDir, `node-${name}`);
  await cached(path.join(dir, '.version'), NODE_VERSIONS[name], () => fetchBuild(name, dir, variable));
  return path.join(dir, name === 'windows' ? 'node.exe' : 'bin/node');
});
