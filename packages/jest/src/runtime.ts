// All that we know of jest-runtime, which loads the modules of a sandbox.
import type { Config } from '@jest/types';
import { loadEngine, ownRequire } from '@loopguard/core/worker';

export interface Runtime {
  _config?: Config.ProjectConfig;
  /** Later releases of Jest 30 have moved `_loadModule` here. */
  cjsLoader?: object;
  requireModule: (this: Runtime, ...args: unknown[]) => unknown;
}

/** No public API gives the runtime, but it shows itself when it next requires something. Gives what stops the wait. */
export function onNextRequire(listener: (runtime: Runtime) => void): () => void {
  const undos = Object.keys(ownRequire.cache)
    .filter((file) => /[/\\]jest-runtime[/\\]build[/\\]index\.js$/.test(file))
    .flatMap((file) => (ownRequire(file) as { default?: { prototype: Runtime } }).default?.prototype ?? [])
    .map((prototype) => {
      const { requireModule } = prototype;
      prototype.requireModule = function (...args) {
        stop();
        listener(this);
        return requireModule.apply(this, args);
      };
      return () => (prototype.requireModule = requireModule);
    });
  const stop = () => undos.splice(0).forEach((undo) => undo());
  return stop;
}

/** Has the runtime's class tell the engine of each package that it loads. */
export function watchRequires(runtime: Runtime): void {
  const loader = Object.getPrototypeOf(runtime.cjsLoader ?? runtime) as object;
  loadEngine().watchLoader(loader, runtime.cjsLoader ? 'loadModule' : '_loadModule', 'argument');
}
