import type { EnvironmentContext, JestEnvironment, JestEnvironmentConfig } from '@jest/environment';
import type { Circus } from '@jest/types';
import { loadEngine, realModule, UsageError, type FileGuard, type FileSetup } from '@loopguard/core/worker';
import { findState } from './circus';
import { beginFile, guardCircus } from './guard-circus';

// A mixin's base must take any arguments.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type EnvironmentClass = new (...args: any[]) => object;
export type Environment = new (config: JestEnvironmentConfig, context: EnvironmentContext) => JestEnvironment;

/** Gives a Jest environment that is `Base` and also guards its tests. */
export function withLoopguard<Base extends EnvironmentClass>(Base: Base): Base {
  if (typeof Base !== 'function') {
    throw new UsageError(
      "withLoopguard() takes an environment class, such as require('jest-environment-node').TestEnvironment.",
    );
  }
  return class LoopguardEnvironment extends (Base as unknown as Environment) {
    #setup: Omit<FileSetup, 'realm'>;
    #file: FileGuard | undefined;

    constructor(config: JestEnvironmentConfig, context: EnvironmentContext) {
      super(config, context);
      const { rootDir, testEnvironmentOptions, testRunner } = config.projectConfig;
      if (testRunner.includes('jest-jasmine2')) {
        throw new UsageError('only jest-circus can be guarded. Remove "testRunner" from the Jest config.');
      }
      this.#setup = {
        testFile: context.testPath,
        projectRoot: rootDir,
        inline: testEnvironmentOptions.loopguard,
      };
      // A handler may be a field of the instance, which would hide a method.
      const inherited = this.handleTestEvent?.bind(this);
      this.handleTestEvent = ((event: Circus.AsyncEvent, state: Circus.State) => {
        if (event.name === 'setup' && this.#file) guardCircus(state, this.#file);
        return inherited?.(event, state);
      }) as Circus.EventHandler;
    }

    override async setup(): Promise<void> {
      await super.setup();
      const running = loadEngine().currentFile();
      const isWrappedTwice = running?.testFile === this.#setup.testFile;
      if (!isWrappedTwice) this.#file = beginFile({ ...this.#setup, realm: this.global });
    }

    override async teardown(): Promise<void> {
      this.#file?.end();
      this.#file = undefined;
      await super.teardown();
    }
  } as unknown as Base;
}

/** One of Jest's own environments. Under strict pnpm, only the running Jest can resolve the one that it brings. */
export function loadEnvironment(name: string): Environment {
  if (findState(globalThis) || process.getBuiltinModule('node:module') !== realModule()) {
    throw new UsageError(
      "this entry point is an environment. Write: testEnvironment: 'loopguard/jest', or preset: 'loopguard'",
    );
  }
  const { createRequire } = realModule();
  const fromHere = createRequire(import.meta.url);
  const runner = Object.keys(fromHere.cache).find((file) => /[/\\]jest-runner[/\\]build[/\\]/.test(file));
  for (const require of [
    ...(runner ? [createRequire(runner)] : []),
    fromHere,
    createRequire(`${process.cwd()}/`),
  ]) {
    try {
      require.resolve(name);
    } catch {
      continue;
    }
    return (require(name) as { TestEnvironment: Environment }).TestEnvironment;
  }
  throw new UsageError(`cannot find ${name}. Install it: npm install --save-dev ${name}`);
}
