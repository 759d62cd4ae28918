import fs from 'node:fs';
import path from 'node:path';
import { listOf } from '../support/globs';
import { UsageError } from '../support/errors';
import { realModule } from '../support/own-require';
import { realPath, slashed } from '../support/paths';
import { quote } from '../support/text';
import { parseJson, readTextFile } from '../support/text-file';
import type { Options } from '../model/public-types';
import { CONFIG_NAMES, readConfigFile } from './config-file';
import { validateOptions } from './validate';

const isFile = (file: string) => fs.statSync(file, { throwIfNoEntry: false })?.isFile() === true;

/** A package that exports only for `import` is not one that `require` resolves. */
function resolveImportOnly(name: string, folder: string): string | undefined {
  for (const modules of realModule().createRequire(path.join(folder, 'x')).resolve.paths(name) ?? []) {
    const manifest = path.join(modules, name, 'package.json');
    if (!isFile(manifest)) continue;
    let target = (parseJson(readTextFile(manifest), manifest) as { exports?: unknown } | null)?.exports;
    while (typeof target === 'object' && target) {
      const conditions = target as Record<string, unknown>;
      target = conditions['.'] ?? conditions.import ?? conditions.default;
    }
    return typeof target === 'string' ? path.join(modules, name, target) : undefined;
  }
  return undefined;
}

function resolve(name: string, folder: string, source: string): string {
  const local = path.resolve(folder, slashed(name));
  const spellings = ['', ...CONFIG_NAMES.flatMap((config) => [path.extname(config), path.sep + config])];
  let found = spellings.map((ending) => local + ending).find(isFile);
  try {
    found ??= realModule().createRequire(path.join(folder, 'x')).resolve(name);
  } catch {
    found = resolveImportOnly(name, folder);
  }
  if (found) return realPath(found);
  throw new UsageError(`${source}: "extends" names ${quote(name)}, which is no file or installed package.`);
}

export interface Layer {
  options: Options;
  /** The file that they were read from. */
  file?: string;
}

/** What the options extend, the most basic first, and then the options themselves. */
export function layersOf(layer: Layer, folder: string, source: string, chain: string[] = []): Layer[] {
  const bases = listOf(layer.options.extends ?? []).map((name) => resolve(name, folder, source));
  return [...bases.flatMap((file) => layersOfFile(file, chain)), layer];
}

export function layersOfFile(file: string, chain: string[] = []): Layer[] {
  if (chain.includes(file)) {
    throw new UsageError(`"extends" goes round in a cycle: ${[...chain, file].join(' → ')}`);
  }
  const source = path.basename(file) === 'package.json' ? `${file} ("loopguard")` : file;
  const options = validateOptions(readConfigFile(file), source);
  return layersOf({ options, file }, path.dirname(file), source, [...chain, file]);
}
