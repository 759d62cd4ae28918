import { loadEngine } from './load-engine';
import { runToEnd, unwrap } from '../scope/run-to-end';
import { UsageError } from '../support/errors';
import { isThenable } from '../support/thenable';
import type * as Types from '../model/public-types';
import type { BlockOptions, MarkOptions, Measurement, Monitor, Options } from '../model/public-types';

export type {
  BlockOptions,
  Finding,
  Group,
  Growth,
  InlineOptions,
  LagAlert,
  MarkOptions,
  Measurement,
  Mode,
  Monitor,
  MonitorStats,
  Options,
  Rule,
  ScaleOptions,
  ScaleResult,
  Severity,
  SizeResult,
  StackFrame,
} from '../model/public-types';

type Result<T> = T extends PromiseLike<infer Value> ? Promise<Value> : T;
type ArgumentsOf<Method> = Method extends (...args: infer Args) => unknown ? Args : unknown[];

const engine = loadEngine();

/** What `expectNoBlocking` throws, and what fails a test that blocks. */
export const BlockingError: Types.BlockingErrorConstructor = engine.addRealm(globalThis);
export type BlockingError = Types.BlockingError;

function assertFunction(fn: unknown, caller: string): void {
  if (typeof fn === 'function') return;
  throw new UsageError(
    `${caller} takes a function, as in ${caller}(() => work()). It was given ${typeof fn}.`,
  );
}

/** Gives `fn`'s result, or throws a `BlockingError` if it blocked. Synchronous for a synchronous `fn`. */
export function expectNoBlocking<T>(fn: () => T, options?: BlockOptions): Result<T> {
  assertFunction(fn, 'expectNoBlocking');
  const { warmUp, open } = engine.prepareExpect(globalThis, options);
  function assert(): unknown {
    const block = open();
    return runToEnd(block, fn, (settled) => {
      const error = block.close(settled.failed);
      if (error) throw error;
      return unwrap(settled);
    });
  }
  const warm = warmUp ? allowBlocking(fn) : undefined;
  return (isThenable(warm) ? warm.then(assert) : assert()) as Result<T>;
}

/** Lets `fn` block until it returns or settles, and gives its result. Work beside it is still watched. */
export function allowBlocking<T>(fn: () => T): Result<T> {
  assertFunction(fn, 'allowBlocking');
  const block = engine.openAllow();
  return runToEnd(block, fn, (settled) => {
    block.close();
    return unwrap(settled);
  }) as Result<T>;
}

/** Measures the time that `fn` and what it started spend on the loop. Its findings fail nothing. */
export async function measureBlocking<T>(fn: () => T): Promise<Measurement<Awaited<T>>> {
  assertFunction(fn, 'measureBlocking');
  const block = engine.openMeasure(globalThis);
  return (await runToEnd(block, fn, (settled) => {
    const measured = block.close();
    return { value: unwrap(settled), ...measured };
  })) as Measurement<Awaited<T>>;
}

/**
 * Runs `fn` on input of rising size `n`, and throws a `BlockingError` if its longest hold of the loop grows faster than
 * the input. With `upTo`, it throws if a hold reaches `stallMs` at that size or below, however it grows.
 */
export async function expectToScale<Input>(
  makeInput: (n: number) => Input,
  fn: (input: Awaited<Input>) => unknown,
  options?: Types.ScaleOptions,
): Promise<Types.ScaleResult> {
  if (typeof makeInput !== 'function' || typeof fn !== 'function') {
    throw new UsageError(
      'expectToScale takes two functions, as in expectToScale((n) => makeOrders(n), (orders) => merge(orders)). ' +
        `It was given ${typeof makeInput} and ${typeof fn}.`,
    );
  }
  const block = engine.openScale(globalThis, options);
  return (await runToEnd(
    block,
    () => block.check({ makeInput, fn }),
    (settled) => {
      block.close();
      return unwrap(settled);
    },
  )) as Types.ScaleResult;
}

/** Runs `fn` as a request with this name, such as a job from a queue, and gives its result. */
export function asRequest<T>(name: string, fn: () => T): T {
  if (typeof name !== 'string' || name.trim() === '' || typeof fn !== 'function')
    throw new UsageError(
      "asRequest takes a name and a function, as in asRequest('job resize', () => resize(job)).",
    );
  return engine.serveAs(name, fn);
}

/** Makes calls of `object[method]` findings. Gives the function that undoes it. */
export function markBlocking<T extends object, Key extends keyof T>(
  object: T,
  method: Key,
  options?: MarkOptions<ArgumentsOf<T[Key]>>,
): () => void {
  return engine.markBlocking(object, method, options as MarkOptions | undefined);
}

/** Adds options for the rest of this test file. */
export function configure(options: Options): void {
  engine.configure(options);
}

/** Watches a running program. It reports, and never throws into it. */
export function monitor(options?: Options): Monitor {
  return engine.monitor(globalThis, options);
}

/** Gives a config file its types. */
export function defineConfig(options: Options): Options {
  return options;
}
