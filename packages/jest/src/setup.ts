// `setupFilesAfterEnv: ['loopguard/jest/setup']`. Runs inside the sandbox of any environment.
import { UsageError } from '@loopguard/core/worker';
import { findState } from './circus';
import { beginFile, guardCircus, isGuarded } from './guard-circus';

interface Sandbox {
  /** The Node environment makes globals of `testEnvironmentOptions`. */
  loopguard?: unknown;
  [key: symbol]: { state?: { testPath?: string; snapshotState?: { _rootDir?: string } } } | undefined;
}

const sandbox = globalThis as unknown as Sandbox;
const state = findState(globalThis);
const { testPath, snapshotState } = sandbox[Symbol.for('$$jest-matchers-object')]?.state ?? {};

if (!state || !testPath) {
  throw new UsageError(
    "'loopguard/jest/setup' needs jest-circus to be running. Write: setupFilesAfterEnv: ['loopguard/jest/setup']",
  );
}
if (!isGuarded(state)) {
  const projectRoot = snapshotState?._rootDir ?? process.cwd();
  guardCircus(
    state,
    beginFile({ testFile: testPath, projectRoot, realm: globalThis, inline: sandbox.loopguard }),
  );
}
