// For `--latest`: an install with the newest release of each package, which its lock file would not let in.
import fs from 'node:fs';
import path from 'node:path';
import semver from 'semver';
import { cacheDir, command } from './cache.js';
import { compileAddons, filesOf, readJson, settingsOf, write } from './install.js';
import { NODE_VERSIONS, nodeBinary } from './nodes.js';

/** Installs that are there for an old version, another package manager or another system. */
const FOR_SOMETHING_ELSE = /^(vitest-(3|4|4\.0)|jest-(29|30\.0)|pnpm|windows|oldest)$/;

/** loopguard hooks none of these, and the runners do not take their newest majors at once. */
const STAYS = /^(loopguard|typescript|@babel\/.+)$/;

/** Packages that stay as an install's lock file has them, with all that they depend on. */
const LOCKED = {
  // Their newest releases are or need ES modules, which Jest cannot require, and under jsdom EJS 7 reads no files.
  // The Vitest install has those.
  'jest-30': /hono|nestjs|fastify|^ejs$/,
  // The same goes for MSW. OpenTelemetry's newest packages do not work with each other. loopguard hooks neither.
  libraries: /^msw$|opentelemetry/,
};

export const hasLatest = (install) => !FOR_SOMETHING_ELSE.test(install);

/** Where an alias gives a package twice, as `express4` does, the older one stays. */
export function withLatest(dependencies) {
  const all = Object.entries(dependencies).map(([key, wanted]) => {
    const [, name = key, range = wanted] = /^npm:(.+)@(.+)$/.exec(wanted) ?? [];
    return { key, wanted, name, lowest: semver.validRange(range) && semver.minVersion(range) };
  });
  return Object.fromEntries(
    all.map(({ key, wanted, name, lowest }) => {
      const isOlder = () => all.some((other) => other.name === name && semver.gt(other.lowest, lowest));
      if (STAYS.test(name) || !lowest || isOlder()) return [key, wanted];
      return [key, key === name ? 'latest' : `npm:${name}@latest`];
    }),
  );
}

/** The majors among the matrix's Node builds that all these packages support, the oldest first. */
export const supportedNodes = (manifests) =>
  Object.keys(NODE_VERSIONS)
    .map(Number)
    .filter(Number.isInteger)
    .filter((major) =>
      manifests.every(({ engines }) => semver.satisfies(NODE_VERSIONS[major], engines?.node ?? '*')),
    );

/** Gives the install's folder, the Node builds that can run it, and the packages that are past their pins. */
export async function installLatest(name) {
  const dir = path.join(cacheDir, 'latest', name);
  const locked = LOCKED[name];
  const files = filesOf(name, locked ? ['package.json', 'package-lock.json'] : ['package.json']);
  const pinned = JSON.parse(files['package.json']);
  fs.rmSync(dir, { recursive: true, force: true });
  write(dir, files);
  const newest = Object.entries(withLatest(pinned.dependencies))
    .filter(([key, wanted]) => wanted !== pinned.dependencies[key] && !locked?.test(key))
    .map(([key, wanted]) => `${key}@${wanted}`);
  // A new major may be outside the range that its neighbours, or loopguard, ask of it. The tests are to tell.
  const flags = ['--force', '--ignore-scripts', '--install-links', '--no-audit'];
  await command('npm', ['install', ...flags, ...newest], dir);

  const installed = Object.entries(pinned.dependencies).map(([key, wanted]) => ({
    ...readJson(path.join(dir, 'node_modules', key, 'package.json')),
    range: wanted.replace(/^npm:.+@/, ''),
  }));
  const nodes = supportedNodes(installed);
  if (nodes.length === 0)
    throw new Error(`No Node in test/matrix/nodes.js suits the newest packages of ${name}. Add a newer one.`);
  const { compile } = settingsOf(name);
  if (compile.length > 0) await compileAddons(dir, compile, await nodeBinary(nodes[0]));
  return {
    dir,
    nodes: compile.length > 0 ? [nodes[0]] : nodes,
    newer: installed
      .filter(({ version, range }) => semver.validRange(range) && !semver.satisfies(version, range))
      .map((each) => `${each.name} ${each.version}`),
  };
}
