import fs from 'node:fs';
import path from 'node:path';
import { foldersUpFrom, isRecord, parseJson, quote, readTextFile, UsageError } from '@loopguard/core';
import { scriptsIn } from '@loopguard/report';

export interface Project {
  /** Where the runner starts, as it does under `npm test`. */
  dir: string;
  /** Empty without a package.json. */
  manifest: Record<string, unknown>;
  /** The script that runs the tests. */
  script: string;
}

const PROJECT_FILE = /^(package\.json|(vitest|jest)\.config\.([cm]?[jt]s|json))$/;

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

export function findProject(cwd: string, script?: string): Project {
  const dir = foldersUpFrom(cwd).find(isProjectFolder);
  if (!dir)
    throw new UsageError(`found no package.json in ${cwd} or above it. Run this inside your project.`);
  const manifest = readManifest(dir);
  if (script !== undefined && !Object.hasOwn(scriptsIn(dir), script))
    throw new UsageError(`${displayPath(path.join(dir, 'package.json'))} has no script ${quote(script)}.`);
  return { dir, manifest, script: script ?? 'test' };
}

/** The folder of a package that the project can load. */
export function findPackage({ dir }: Pick<Project, 'dir'>, name: string): string | undefined {
  return foldersUpFrom(dir)
    .map((folder) => path.join(folder, 'node_modules', name))
    .find((folder) => fs.existsSync(path.join(folder, 'package.json')));
}

export const dependsOn = ({ manifest }: Project, name: string): boolean =>
  [manifest.dependencies, manifest.devDependencies].some((list) => isRecord(list) && name in list);

/** The nearest file of this name, from a folder upward. */
export const findUp = (dir: string, name: string): string | undefined =>
  foldersUpFrom(dir)
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file));

/** The packages above this one, up to the top of its repository. */
export function enclosingPackages({ dir }: Project): string[] {
  const folders = foldersUpFrom(dir);
  const top = folders.findIndex((folder) => fs.existsSync(path.join(folder, '.git')));
  return folders
    .slice(1, top < 0 ? undefined : top + 1)
    .filter((folder) => fs.existsSync(path.join(folder, 'package.json')));
}

export const isWithin = (dir: string, file: string): boolean => foldersUpFrom(file).includes(dir);
