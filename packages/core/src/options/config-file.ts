// Finds and reads the files that hold options.
import path from 'node:path';
import type { createJiti } from 'jiti';
import { exists } from '../support/builtins';
import { messageOf, UsageError } from '../support/errors';
import { ownRequire } from '../support/own-require';
import { isRecord, parseJson, readTextFile } from '../support/text-file';

export const CONFIG_NAMES = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs', 'json'].map(
  (type) => `loopguard.config.${type}`,
);

function hasOptions(manifest: string): boolean {
  if (!exists(manifest)) return false;
  const text = readTextFile(manifest);
  if (!text.includes('"loopguard"')) return false;
  const data = parseJson(text, manifest);
  return isRecord(data) && data.loopguard !== undefined;
}

/** The nearest config, from a folder upward. */
export function findConfigFile(from: string): string | undefined {
  for (let folder = from; ; folder = path.dirname(folder)) {
    const found = CONFIG_NAMES.map((name) => path.join(folder, name)).filter((file) => exists(file));
    const manifest = path.join(folder, 'package.json');
    if (hasOptions(manifest)) found.push(manifest);
    if (found.length > 1) {
      const names = found.map((file) =>
        file === manifest ? 'the "loopguard" key of package.json' : path.basename(file),
      );
      throw new UsageError(`${folder} has more than one config: ${names.join(' and ')}. Keep one.`);
    }
    if (found[0] || folder === path.dirname(folder)) return found[0];
  }
}

/** The text of each module as Node first loaded it. Node would not notice an edit in watch mode. */
const firstTexts = new Map<string, string>();

function evaluate(file: string, text: string): unknown {
  if (!firstTexts.has(file)) firstTexts.set(file, text);
  // Node is much quicker, but knows no TypeScript or UTF-16, and warns of ES syntax in a CommonJS package.
  const mayWarn = file.endsWith('.js') && /^\s*(import|export)\s/m.test(text) && !isInModulePackage(file);
  if (/\.[cm]?js$/.test(file) && !mayWarn && firstTexts.get(file) === text) {
    try {
      return ownRequire(file);
    } catch {
      // The second attempt fails too if the fault is the file's own.
    }
  }
  const jiti = (ownRequire('jiti') as { createJiti: typeof createJiti }).createJiti(file, {
    moduleCache: false,
    interopDefault: false,
    // Under `npx loopguard`, the project may not have the package that its config imports.
    virtualModules: { loopguard: { defineConfig: (options: unknown) => options } },
  });
  return jiti.evalModule(text, { filename: file, async: false, forceTranspile: true });
}

function isInModulePackage(file: string): boolean {
  const folder = path.dirname(file);
  const manifest = path.join(folder, 'package.json');
  if (exists(manifest)) return /"type"\s*:\s*"module"/.test(readTextFile(manifest));
  return folder !== file && isInModulePackage(folder);
}

function readModule(file: string, text: string): unknown {
  let exported: unknown;
  try {
    exported = evaluate(file, text);
  } catch (error) {
    const message = messageOf(error);
    const advice = /\bawait\b/.test(message) ? ' (a config is loaded synchronously, so it cannot await)' : '';
    throw new UsageError(`cannot load ${file}: ${message}${advice}`);
  }
  if (!isRecord(exported)) return exported;
  if ('default' in exported) return exported.default;
  const isEsModule = exported.__esModule === true || Symbol.toStringTag in exported;
  if (isEsModule && Object.keys(exported).length > 0) {
    throw new UsageError(`${file} has no default export. Write: export default { … }`);
  }
  return isEsModule ? {} : exported;
}

const cache = new Map<string, { text: string; value: unknown }>();

/** What a config file holds, not yet validated. An empty file holds no options. */
export function readConfigFile(file: string): unknown {
  const text = readTextFile(file);
  const known = cache.get(file);
  if (known?.text === text) return known.value;
  let value = /\.[cm]?[jt]s$/.test(file) ? readModule(file, text) : parseJson(text, file);
  if (path.basename(file) === 'package.json' && isRecord(value)) value = value.loopguard;
  else if (value === undefined && /\.jsonc?$/.test(file)) value = {};
  cache.set(file, { text, value });
  return value;
}
