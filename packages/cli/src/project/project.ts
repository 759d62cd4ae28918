import fs from 'node:fs';
import path from 'node:path';
import { isRecord, parseJson, readTextFile, UsageError } from '@loopguard/core';

export interface Project {
  /** Where the runner starts, as it does under `npm test`. */
  dir: string;
  /** Empty without a package.json. */
  manifest: Record<string, unknown>;
}

const PROJECT_FILE = /^(package\.json|(vitest|jest)\.config\.([cm]?[jt]s|json))$/;

/** A folder and those above it, nearest first. */
export function foldersUpFrom(dir: string): string[] {
  const parent = path.dirname(dir);
  return parent === dir ? [dir] : [dir, ...foldersUpFrom(parent)];
}

/** A path as the user would type it. */
export const displayPath = (file: string): string =>
  path.relative('.', file).replaceAll(path.sep, '/') || '.';

export function readManifest(dir: string): Record<string, unknown> {
  const file = path.join(dir, 'package.json');
  if (!fs.existsSync(file)) return {};
  const manifest = parseJson(readTextFile(file), displayPath(file));
  if (!isRecord(manifest)) throw new UsageError(`${displayPath(file)} does not hold a JSON object`);
  return manifest;
}

function isProjectFolder(dir: string): boolean {
  try {
    return fs.readdirSync(dir).some((name) => PROJECT_FILE.test(name));
  } catch {
    return false;
  }
}

export function findProject(cwd: string): Project {
  const dir = foldersUpFrom(cwd).find(isProjectFolder);
  if (!dir)
    throw new UsageError(`found no package.json in ${cwd} or above it. Run this inside your project.`);
  return { dir, manifest: readManifest(dir) };
}

/** The folder of a package that the project can load. */
export function findPackage({ dir }: Project, name: string): string | undefined {
  return foldersUpFrom(dir)
    .map((folder) => path.join(folder, 'node_modules', name))
    .find((folder) => fs.existsSync(path.join(folder, 'package.json')));
}
