// What a set-up file can learn of Jest from inside the sandbox, where no public API gives the project's config.
import { createRequire } from 'node:module';
import type { Config } from '@jest/types';
import { isEngineLoaded, loadEngine } from '@loopguard/core/worker';
import { onNextRequire, watchRequires, type Runtime } from './runtime';

export type ProjectConfig = Pick<Config.ProjectConfig, 'rootDir' | 'testEnvironmentOptions'> &
  Partial<Pick<Config.ProjectConfig, 'setupFiles' | 'setupFilesAfterEnv' | 'testEnvironment'>>;

interface ExpectState {
  testPath?: string;
  snapshotState?: { _rootDir?: string };
}

export const expectState = (): ExpectState =>
  (Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as { state?: ExpectState } | undefined)
    ?.state ?? {};

const sandboxRequire = createRequire(import.meta.url);

/** What earlier set-up files have loaded while Node's functions were still bare. */
export const earlierModules = isEngineLoaded() ? [] : Object.keys(sandboxRequire.cache);

function findRuntime(): Runtime | undefined {
  let runtime: Runtime | undefined;
  const stop = onNextRequire((found) => (runtime = found));
  try {
    sandboxRequire('node:module');
  } finally {
    stop();
  }
  return runtime;
}

/** Tells the engine of the packages that this sandbox has loaded, and will load. Gives the project's config. */
export function joinRuntime(): ProjectConfig {
  const runtime = findRuntime();
  if (runtime) watchRequires(runtime);
  const engine = loadEngine();
  for (const file of Object.keys(sandboxRequire.cache).filter(engine.isAwaitedPackage))
    engine.packageLoaded(file, sandboxRequire.cache[file]?.exports);
  // The Node environment makes globals of `testEnvironmentOptions`.
  return (
    runtime?._config ?? {
      rootDir: expectState().snapshotState?._rootDir ?? process.cwd(),
      testEnvironmentOptions: { loopguard: Reflect.get(globalThis, 'loopguard') as unknown },
    }
  );
}
