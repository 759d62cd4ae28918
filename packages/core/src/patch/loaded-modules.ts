// The modules that have been loaded so far: by Node, in a sandbox, or by a runner's own loader.
import { ownRequire } from '../support/own-require';
import { pathOfScript } from '../support/paths';

export interface LoadedModule {
  file: string;
  exports: unknown;
  /** Its top-level code has ended. */
  loaded: boolean;
  /** Gives later importers other exports. */
  replaceExports?: (exports: unknown) => void;
}

interface SandboxModule {
  require?: { cache?: NodeJS.Require['cache'] };
}

// Both are weak, since they lead to a sandbox.
let sandboxModule: WeakRef<SandboxModule> | undefined;
let runnerModules: WeakRef<() => LoadedModule[]> | undefined;

/** Any module of a sandbox leads to the others, through its `require.cache`. */
export function noteSandboxModule(module: object): void {
  sandboxModule = new WeakRef(module);
}

/** For a runner with a loader of its own. The caller keeps `list` alive. */
export function noteRunnerModules(list: () => LoadedModule[]): void {
  runnerModules = new WeakRef(list);
}

export function loadedModules(): LoadedModule[] {
  const cache = sandboxModule?.deref()?.require?.cache ?? ownRequire.cache;
  const required = Object.keys(cache).flatMap((file) => {
    const module = cache[file];
    return module ? [{ file, exports: module.exports as unknown, loaded: module.loaded }] : [];
  });
  const imported = runnerModules?.deref()?.() ?? [];
  return [...required, ...imported.map((module) => ({ ...module, file: pathOfScript(module.file) }))];
}
