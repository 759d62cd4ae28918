import type { EnvironmentContext, JestEnvironment, JestEnvironmentConfig } from '@jest/environment';
import type { Circus } from '@jest/types';
import { realModule, UsageError, type FileGuard } from '@loopguard/core/worker';
import { findState } from './circus';
import { beginFile, guardCircus } from './guard-circus';
import { onNextRequire, watchRequires } from './runtime';

/** On the instance, so that an environment which is wrapped twice begins its file once. */
const FILE = Symbol.for('loopguard.file');
const WRONG_KEY =
  "this entry point is an environment. Write: testEnvironment: 'loopguard/jest', or preset: 'loopguard'";
let isWatchingRequires = false;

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
    #begin: () => FileGuard;
    #listener: Circus.EventHandler | undefined;

    constructor(config: JestEnvironmentConfig, context: EnvironmentContext) {
      if (!config.projectConfig) throw new UsageError(WRONG_KEY);
      super(config, context);
      const { projectConfig } = config;
      if (projectConfig.testRunner.includes('jest-jasmine2')) {
        throw new UsageError('only jest-circus can be guarded. Remove "testRunner" from the Jest config.');
      }
      const holder = this as { [FILE]?: FileGuard };
      this.#begin = () => (holder[FILE] ??= beginFile(context.testPath, projectConfig, this.global));
      this.#listen();
      if (!isWatchingRequires) onNextRequire(watchRequires);
      isWatchingRequires = true;
    }

    /** Called twice: a subclass may hide the handler with a field, or override `setup` without calling ours. */
    #listen(): void {
      const inherited = this.handleTestEvent;
      if (inherited && inherited === this.#listener) return;
      this.handleTestEvent = this.#listener = ((event: Circus.AsyncEvent, state: Circus.State) => {
        if (event.name === 'setup') guardCircus(state, this.#begin());
        return inherited && (Reflect.apply(inherited, this, [event, state]) as unknown);
      }) as Circus.EventHandler;
    }

    override async setup(): Promise<void> {
      await super.setup();
      this.#listen();
      this.#begin();
    }

    override async teardown(): Promise<void> {
      (this as { [FILE]?: FileGuard })[FILE]?.end();
      await super.teardown();
    }
  } as unknown as Base;
}

/** One of Jest's own environments. Under strict pnpm, only the running Jest can resolve the one that it brings. */
export function loadEnvironment(name: string): Environment {
  if (findState(globalThis) || process.getBuiltinModule('node:module') !== realModule()) {
    throw new UsageError(WRONG_KEY);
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
