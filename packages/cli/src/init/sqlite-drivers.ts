// Which synchronous SQLite drivers a project uses: itself, in one of its workspaces, or through a dependency.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord, parseJson, UsageError } from '@loopguard/core';
import { projectFiles, textOf } from '@loopguard/report';
import { findPackage } from '../project/project';

/**
 * Each driver's calls, and what its packages have in their names. That takes in its forks, its clients and the adapters
 * of ORMs, such as `@libsql/client` and `@prisma/adapter-better-sqlite3`, even before they are installed.
 */
const DRIVERS = {
  'better-sqlite3.*': /better-sqlite/,
  'libsql.*': /libsql/,
  'sqlite.*': /\bnode-sqlite\b/,
};
/** Node's own driver is in no package.json. `drizzle-orm/node-sqlite` loads it too. */
const LOADS_NODE_SQLITE = /(['"`])(node:sqlite|[\w@/-]+\/node-sqlite)\1/;
const NEEDED = ['dependencies', 'optionalDependencies'];

/** The names in these lists of a package.json, with their versions. One that cannot be read has none. */
function dependenciesIn(dir: string, lists: string[]): [string, unknown][] {
  try {
    const manifest = parseJson(textOf(path.join(dir, 'package.json')), 'package.json');
    return lists.flatMap((list) =>
      isRecord(manifest) && isRecord(manifest[list]) ? Object.entries(manifest[list]) : [],
    );
  } catch (error) {
    if (error instanceof UsageError) return [];
    throw error;
  }
}

/** The `api` patterns of the drivers that the project in this folder uses. */
export function sqliteApisOf(projectDir: string): string[] {
  const names: string[] = [];
  let loadsNodeSqlite = false;
  const packages = new Set<string>();

  function addSources(top: string): void {
    for (const file of projectFiles(top) ?? [path.join(top, 'package.json')]) {
      if (path.basename(file) === 'package.json') packages.add(path.dirname(file));
      else if (!file.endsWith('.json')) loadsNodeSqlite ||= LOADS_NODE_SQLITE.test(textOf(file));
    }
  }

  const top = fs.realpathSync(projectDir);
  const isOwn = (dir: string) => !path.relative(top, dir).split(path.sep).includes('node_modules');
  addSources(top);
  for (const dir of packages) {
    // A development tool's own dependencies are not the application's, so those lists are not followed.
    const named = isOwn(dir) ? [...NEEDED, 'devDependencies', 'peerDependencies'] : NEEDED;
    // The version of an alias has the package's real name.
    names.push(...dependenciesIn(dir, named).map(([name, version]) => `${name} ${String(version)}`));
    for (const [name] of dependenciesIn(dir, NEEDED)) {
      const installed = findPackage({ dir }, name);
      const found = installed && fs.realpathSync(installed);
      if (!found || packages.has(found)) continue;
      packages.add(found);
      if (isOwn(found)) addSources(found);
    }
  }
  if (loadsNodeSqlite) names.push('node-sqlite');
  return Object.entries(DRIVERS).flatMap(([api, pattern]) =>
    names.some((name) => pattern.test(name)) ? api : [],
  );
}
