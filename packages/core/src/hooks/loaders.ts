// Has the loaders of CommonJS, and a runner's own loader, announce the modules that they evaluate.
import { noteRunnerModules, noteSandboxModule, type LoadedModule } from '../patch/loaded-modules';
import { replaceOnce } from '../patch/registry';
import { ownRequire, realModule } from '../support/own-require';
import { moduleLoads } from './module-loads';

interface CommonJsModule {
  filename: string;
  exports: unknown;
}

/** Listens to the method with which a CommonJS loader evaluates a module: its `this`, or its first argument. */
export function watchLoader(owner: object | undefined, method: string, where: 'this' | 'argument'): void {
  const isSandbox = owner !== realModule().prototype;
  replaceOnce(
    owner,
    method,
    (original) =>
      function (...args) {
        const module = (where === 'this' ? this : args[0]) as CommonJsModule;
        if (isSandbox) noteSandboxModule(module);
        const result = original.apply(this, args);
        if (!moduleLoads.isAwaited(module.filename)) return result;
        const exports = moduleLoads.loaded(module.filename, module.exports);
        if (exports !== module.exports) module.exports = exports;
        return result;
      },
  );
}

/** For a runner with a loader of its own, which keeps `list` alive. Announces what that has loaded so far. */
export function watchRunnerModules(list: () => LoadedModule[]): void {
  noteRunnerModules(list);
  for (const { file, exports, loaded, replaceExports } of list()) {
    const announced = loaded ? moduleLoads.loaded(file, exports) : exports;
    if (announced !== exports) replaceExports?.(announced);
  }
}

/** Announces what Node's `require` has loaded so far, for listeners that came later. */
export function announceRequiredModules(): void {
  for (const file of Object.keys(ownRequire.cache)) {
    const module = moduleLoads.isAwaited(file) ? ownRequire.cache[file] : undefined;
    if (module?.loaded) moduleLoads.loaded(file, module.exports);
  }
}
