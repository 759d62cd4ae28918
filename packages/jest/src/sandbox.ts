// What a set-up file can learn of Jest from inside the sandbox, where no public API gives the project's config.
import { createRequire } from 'node:module';
import type { Config } from '@jest/types';
import { isEngineLoaded } from '@loopguard/core/worker';
import { watchSandboxPackages } from './sandbox-packages';

export type ProjectConfig = Pick<Config.ProjectConfig, 'rootDir' | 'testEnvironmentOptions'> &
  Partial<Pick<Config.ProjectConfig, 'id' | 'setupFiles' | 'setupFilesAfterEnv' | 'testEnvironment'>>;

interface ExpectState {
  testPath?: string;
  snapshotState?: { _rootDir?: string };
}

export const expectState = (): ExpectState =>
  (Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as { state?: ExpectState } | undefined)
    ?.state ?? {};

/** What earlier set-up files have loaded while Node's functions were still bare. */
export const earlierModules = isEngineLoaded() ? [] : Object.keys(createRequire(import.meta.url).cache);

/** Tells the engine of the packages that this sandbox has loaded, and will load. Gives the project's config. */
export function joinRuntime(): ProjectConfig {
  // The Node environment makes globals of `testEnvironmentOptions`.
  return (
    watchSandboxPackages()?._config ?? {
      rootDir: expectState().snapshotState?._rootDir ?? process.cwd(),
      testEnvironmentOptions: { loopguard: Reflect.get(globalThis, 'loopguard') as unknown },
    }
  );
}
