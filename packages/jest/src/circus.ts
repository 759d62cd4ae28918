// All that we know of the inside of jest-circus. It is the same for an environment and for a set-up file,
// which gets no events, so both watch the state that circus keeps.
import type { Circus } from '@jest/types';
import { onAssigned } from '@loopguard/core/worker';

export type State = Circus.State;
export type Test = Circus.TestEntry;
export type Hook = Circus.Hook;

export function findState(global: object): State | undefined {
  const key = Object.getOwnPropertySymbols(global).find(
    ({ description }) => description === 'JEST_STATE_SYMBOL',
  );
  return key && (Reflect.get(global, key) as State);
}

/** After the file has defined its tests, and before any of them runs. */
export function onRunStart(state: State, listener: () => void): void {
  onAssigned(state, 'hasStarted', (hasStarted) => hasStarted && listener());
}

/** After a test's hooks or when it is skipped, and before anything reads its errors. Once for each attempt. */
export function onTestDone(test: Test, listener: () => void): void {
  onAssigned(test, 'status', (status) => status && listener());
}

/** After the file's own `afterAll` hooks. Circus skips it when no test runs. */
export function afterAllHooks(state: State, fn: () => void): void {
  const parent = state.rootDescribeBlock;
  parent.hooks.push({
    type: 'afterAll',
    fn,
    parent,
    asyncError: new Error(),
    seenDone: false,
    timeout: undefined,
  });
}

export function collect(block: Circus.DescribeBlock, into = { tests: [] as Test[], hooks: [] as Hook[] }) {
  for (const hook of block.hooks) into.hooks.push(hook);
  for (const child of block.children) {
    if (child.type === 'test') into.tests.push(child);
    else collect(child, into);
  }
  return into;
}

/** The file's root block has no title. */
export function titlesOf({ name, parent }: Test | Circus.DescribeBlock): string[] {
  return parent ? [...titlesOf(parent), name] : [];
}

/** Circus has inverted a `test.failing` by now: a body that passed left the test's `asyncError` among its errors. */
export function failTest(test: Test, errors: Error[], isRepeated: (error: unknown) => boolean): void {
  const errorOf = (entry: unknown): unknown => (Array.isArray(entry) ? entry[0] : entry);
  const kept: unknown[] = test.errors.filter((entry) =>
    test.failing ? errorOf(entry) !== test.asyncError : !isRepeated(errorOf(entry)),
  );
  test.errors = test.failing ? kept : [...kept, ...errors];
}
