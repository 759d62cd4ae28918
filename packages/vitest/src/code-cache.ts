// Vitest starts a worker for each test file, and compiling the engine is half of what the guard costs it.
// So the first workers leave V8's compiled code for the later ones.
import { cacheFolderBeside, CODE_CACHE_ENV, ownRequire, type Engine } from '@loopguard/core/worker';

const { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } = process.getBuiltinModule('node:fs');
const path = process.getBuiltinModule('node:path');
const vm = process.getBuiltinModule('node:vm');

/** Without the cache, workers only start more slowly. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The plugin offers a folder for the run. The set-up file has nobody to remove one, so it uses the usual place. */
function folderFor(engineFile: string): string | undefined {
  return process.env[CODE_CACHE_ENV] ?? cacheFolderBeside(engineFile);
}

/** Resolving a neighbour would take longer. This file is loaded as an ES module too. */
const ownFile = (name = import.meta.url) =>
  name.startsWith('file:') ? process.getBuiltinModule('node:url').fileURLToPath(name) : name;

function save(file: string, compiled: () => Buffer): void {
  mkdirSync(path.dirname(file), { recursive: true });
  const draft = `${file}.${Math.random()}`;
  writeFileSync(draft, compiled(), { flag: 'wx' });
  renameSync(draft, file);
}

/** Evaluates the engine as `require` would. Gives nothing when there is no place for a cache. */
export function loadWithCodeCache(): Engine | undefined {
  const filename = path.join(path.dirname(ownFile()), 'engine.cjs');
  const folder = folderFor(filename);
  if (!folder) return undefined;
  // V8 would take the code of any source of the same length.
  const { ino, mtimeMs } = statSync(filename);
  const file = path.join(folder, [process.version, process.arch, ino, mtimeMs].join('-'));
  const cachedData = attempt(() => readFileSync(file));
  const source = `(function (module, require, __filename) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new vm.Script(source, { filename, cachedData });
  const loaded = { exports: {} as { engine: Engine } };
  (script.runInThisContext() as (...args: unknown[]) => void)(loaded, ownRequire, filename);
  const { engine } = loaded.exports;
  // By then V8 has compiled the functions that a test file needs.
  if (!cachedData || script.cachedDataRejected)
    engine.afterNextFile(() =>
      attempt(() => engine.withRealFs(() => save(file, () => script.createCachedData()))),
    );
  return engine;
}
