// What a set-up file can learn of Jest from inside the sandbox, where no public API gives the project's config.
import { createRequire } from 'node:module';
import type { Config } from '@jest/types';
import { isEngineLoaded, ownRequire } from '@loopguard/core/worker';

export type ProjectConfig = Pick<Config.ProjectConfig, 'rootDir' | 'testEnvironmentOptions'> &
  Partial<Pick<Config.ProjectConfig, 'setupFiles' | 'setupFilesAfterEnv' | 'testEnvironment'>>;

interface Runtime {
  _config?: ProjectConfig;
  requireModule: (this: Runtime, ...args: unknown[]) => unknown;
}

interface ExpectState {
  testPath?: string;
  snapshotState?: { _rootDir?: string };
}

export const expectState = (): ExpectState =>
  (Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as { state?: ExpectState } | undefined)
    ?.state ?? {};

/** What earlier set-up files have loaded while Node's functions were still bare. */
export const earlierModules = isEngineLoaded() ? [] : Object.keys(createRequire(import.meta.url).cache);

/** The runtime holds the config, and shows itself when the sandbox requires something. */
function configOfRuntime(prototype: Runtime): ProjectConfig | undefined {
  const { requireModule } = prototype;
  let config: ProjectConfig | undefined;
  prototype.requireModule = function (...args) {
    config = this._config;
    return requireModule.apply(this, args);
  };
  try {
    createRequire(import.meta.url)('node:module');
  } finally {
    prototype.requireModule = requireModule;
  }
  return config;
}

export function projectConfig(): ProjectConfig {
  for (const file of Object.keys(ownRequire.cache)) {
    if (!/[/\\]jest-runtime[/\\]build[/\\]index\.js$/.test(file)) continue;
    const prototype = (ownRequire(file) as { default?: { prototype: Runtime } }).default?.prototype;
    const config = prototype && configOfRuntime(prototype);
    if (config) return config;
  }
  // The Node environment makes globals of `testEnvironmentOptions`.
  return {
    rootDir: expectState().snapshotState?._rootDir ?? process.cwd(),
    testEnvironmentOptions: { loopguard: Reflect.get(globalThis, 'loopguard') as unknown },
  };
}
