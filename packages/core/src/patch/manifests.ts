import path from 'node:path';
import { realFs } from '../support/builtins';
import { foldersUpFrom } from '../support/folders';
import { packageOf, pathOfScript, slashed } from '../support/paths';
import { withRealFs } from '../support/own-work';

interface Manifest {
  name?: string;
  version?: string;
  type?: unknown;
  main?: unknown;
  module?: unknown;
  exports?: unknown;
  dependencies?: object;
  peerDependencies?: object;
  optionalDependencies?: object;
}

const manifests = new Map<string, Manifest | undefined>();

function read(folder: string): Manifest | undefined {
  try {
    const text = withRealFs(() => realFs.readFileSync(`${folder}/package.json`, 'utf8'));
    const manifest = JSON.parse(text) as Manifest;
    return { ...manifest, name: typeof manifest.name === 'string' ? manifest.name : undefined };
  } catch {
    return undefined;
  }
}

/** The folder's package.json, if it has one that can be read. */
export function manifestIn(folder: string): Manifest | undefined {
  if (!manifests.has(folder)) manifests.set(folder, read(folder));
  return manifests.get(folder);
}

/** The folder of the installed package that holds a path or URL. */
export function packageFolderOf(script: string): string | undefined {
  const file = slashed(pathOfScript(script));
  const found = packageOf(file);
  return found && file.slice(0, file.length - found.file.length).replace(/\/$/, '');
}

/** Whether Node takes this file of a package for an ES module: by its extension, or else by the nearest package.json. */
export function isEsModule(script: string): boolean {
  const file = slashed(pathOfScript(script));
  if (/\.[cm]js$/.test(file)) return file.endsWith('.mjs');
  const top = packageFolderOf(script) ?? file;
  const inPackage = foldersUpFrom(path.dirname(file)).filter((folder) => folder.length >= top.length);
  const nearest = inPackage.find((folder) => manifestIn(folder));
  return nearest !== undefined && manifestIn(nearest)!.type === 'module';
}

const filesIn = (target: unknown): string[] =>
  typeof target === 'string' ? [target] : Object.values(target ?? {}).flatMap(filesIn);
const stemOf = (file: string) => file.replace(/^\.\/|(\/index)?(\.js)?\/?$/g, '');

/** Whether importing or requiring the package by its bare name may load this file of it. */
export function isEntryFile(folder: string, file: string): boolean {
  const { main = 'index.js', module, exports } = manifestIn(folder) ?? {};
  const hasSubpaths = Object.keys(exports ?? {}).some((key) => key.startsWith('.'));
  const exported = hasSubpaths ? (exports as Record<string, unknown>)['.'] : exports;
  return filesIn(exports ? exported : [main, module]).some((entry) => stemOf(entry) === stemOf(file));
}
