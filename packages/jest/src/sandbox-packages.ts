// From inside a sandbox, where no environment of ours may be, has the engine told of the packages that Jest loads.
import { createRequire } from 'node:module';
import { loadEngine } from '@loopguard/core/worker';
import { onNextRequire, watchRequires, type Runtime } from './runtime';

export const isInSandbox = (): boolean => Reflect.has(globalThis, Symbol.for('jest-native-promise'));

/** Announces the packages that this sandbox has loaded, and will load. Gives its runtime, if that can be found. */
export function watchSandboxPackages(): Runtime | undefined {
  const sandboxRequire = createRequire(import.meta.url);
  let runtime: Runtime | undefined;
  const stop = onNextRequire((found) => (runtime = found));
  try {
    sandboxRequire('node:module');
  } finally {
    stop();
  }
  if (runtime) watchRequires(runtime);
  const { moduleLoads } = loadEngine();
  for (const file of Object.keys(sandboxRequire.cache).filter(moduleLoads.isAwaited))
    moduleLoads.loaded(file, sandboxRequire.cache[file]?.exports);
  return runtime;
}
