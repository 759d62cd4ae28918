// Vitest starts a worker for each test file, and compiling the engine is a third of what the guard costs it.
// So the first workers of a run leave V8's compiled code for the later ones.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { ownRequire, type Engine } from '@loopguard/core/worker';
import { version } from '../../../package.json';
import { CODE_CACHE_ENV } from './provided';

const { readFileSync, renameSync, writeFileSync } = fs;

/** Without the cache, workers only start more slowly. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function save(script: vm.Script, file: string): void {
  const draft = `${file}.${Math.random()}`;
  writeFileSync(draft, script.createCachedData(), { flag: 'wx' });
  renameSync(draft, file);
}

/** Evaluates the engine as `require` would. Gives nothing when the run has no cache. */
export function loadWithCodeCache(): Engine | undefined {
  const folder = process.env[CODE_CACHE_ENV];
  if (!folder) return undefined;
  const file = path.join(folder, `${version}-${process.version}`);
  const cachedData = attempt(() => readFileSync(file));
  const filename = path.join(__dirname, 'engine.cjs');
  const source = `(function (module, require, __filename) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new vm.Script(source, { filename, cachedData });
  const module = { exports: {} as { engine: Engine } };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, ownRequire, filename);
  const { engine } = module.exports;
  // By then V8 has compiled the functions that a test file needs.
  if (!cachedData) engine.afterNextFile(() => attempt(() => engine.privately(() => save(script, file))));
  return engine;
}
