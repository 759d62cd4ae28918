// All that we know of the inside of a Vitest worker.
import type * as Vitest from 'vitest';
import type { RunnerTask, RunnerTestCase } from 'vitest';

/** The runner's methods that we listen to, and their arguments. */
interface Hooks {
  /** Imports each set-up file, and then the test file. */
  importFile: [file: string];
  onBeforeRunSuite: [suite: RunnerTask];
  onAfterRunSuite: [suite: RunnerTask];
  onBeforeRunTask: [test: RunnerTask];
  /** Once for each attempt, before its hooks. */
  onBeforeTryTask: [test: RunnerTask];
  onAfterRunTask: [test: RunnerTask];
  /** Sends results to the reporters. */
  onTaskUpdate: [results: unknown, events?: [taskId: string, event: string][]];
}

export type Runner = { runTask?: (test: RunnerTestCase) => unknown } & {
  [Hook in keyof Hooks]?: (...args: Hooks[Hook]) => unknown;
};

export function before<Hook extends keyof Hooks>(
  runner: Runner,
  hook: Hook,
  listener: (this: Runner, ...args: Hooks[Hook]) => unknown,
): void {
  const original = runner[hook] as typeof listener | undefined;
  Reflect.set(runner, hook, function (this: Runner, ...args: Hooks[Hook]) {
    listener.apply(this, args);
    return original?.apply(this, args);
  });
}

export interface RunnerApi {
  prototype: Runner;
  bodyOf: (test: RunnerTestCase) => () => unknown;
}

/** Vitest exports its runner from 4.1 on. */
export function runnerApiOf(vitest: typeof Vitest): Partial<RunnerApi> {
  const { TestRunner } = vitest as { TestRunner?: { prototype: object; getTestFn?: RunnerApi['bodyOf'] } };
  return { prototype: TestRunner?.prototype, bodyOf: TestRunner?.getTestFn };
}

/** What `import('vitest')` would give after a round trip to the main process. */
export const loadedVitest = () => Reflect.get(globalThis, '__vitest_index__') as typeof Vitest | undefined;

/** Calls `listener` with Vitest's exports before the first import of a set-up file, except in a vm pool. */
export function onWorkerReady(listener: (vitest: typeof Vitest) => void): void {
  const key = '__vitest_required__';
  // A vm pool copies the global's own properties into each sandbox, where a setter would become read-only.
  const inherited = Object.getPrototypeOf(globalThis) as object;
  Reflect.defineProperty(inherited, key, {
    configurable: true,
    set(value) {
      Reflect.deleteProperty(inherited, key);
      Reflect.set(globalThis, key, value);
      const vitest = loadedVitest();
      if (vitest) listener(vitest);
    },
  });
}

/** Has the runner call `standIn` where it would import `setupFile`. */
export function standInForSetupFile(prototype: Runner, setupFile: string, standIn: () => void): void {
  const { importFile } = prototype;
  prototype.importFile = function (...args) {
    return args[0] === setupFile ? standIn() : importFile?.apply(this, args);
  };
}

/** `ctx.skip()`, and a run that was cancelled. */
export function isSkip(error: unknown): boolean {
  const { code, name } = (error ?? {}) as { code?: unknown; name?: unknown };
  return code === 'VITEST_PENDING' || name === 'TestRunAbortError';
}

/** Whether the runner will start a task, and call the hook that follows it. */
export const willRun = ({ mode, result }: RunnerTask): boolean =>
  (mode === 'run' || mode === 'queued') && result?.state !== 'fail';

export const parentOf = (task: RunnerTask): RunnerTask => task.suite ?? task.file;

/** A file has no title. */
export function titlesOf(task: RunnerTask): string[] {
  return task.file === task ? [] : [...titlesOf(parentOf(task)), task.name];
}

export const isConcurrent = (task: RunnerTask): boolean =>
  task.concurrent === true || (task.suite !== undefined && isConcurrent(task.suite));

/**
 * Fixtures resolve inside the test's function, and each ends when the runner assigns it to the context.
 * The trap is on the prototype, since the runner looks things up by the context's identity.
 */
export function watchContexts(listener: (context: object, setter: unknown) => void) {
  const contexts = new WeakSet<object>();
  function set(target: object, key: PropertyKey, first: unknown, context: object): boolean {
    if (!contexts.has(context) || key in target) return Reflect.set(target, key, first, context);
    let value = first;
    // A retry assigns the same keys again.
    const reassign = (next: unknown) => {
      value = next;
      listener(context, reassign);
    };
    listener(context, set);
    return Reflect.defineProperty(context, key, {
      get: () => value,
      set: reassign,
      enumerable: true,
      configurable: true,
    });
  }
  // One trap for all, since V8 makes new hidden classes for each prototype.
  let trap: object | undefined;
  return (context: object): void => {
    contexts.add(context);
    Reflect.setPrototypeOf(context, (trap ??= new Proxy(Object.getPrototypeOf(context) as object, { set })));
  };
}
