// `setupFilesAfterEnv: ['loopguard/jest/setup']`. Runs inside the sandbox of any environment.
import { UsageError } from '@loopguard/core/worker';
import { findState } from './circus';
import { beginFile, guardCircus, isGuarded } from './guard-circus';
import { expectState, projectConfig } from './sandbox';

const state = findState(globalThis);
const { testPath } = expectState();

if (!state || !testPath) {
  throw new UsageError(
    "'loopguard/jest/setup' needs jest-circus to be running. For Jest write setupFilesAfterEnv: ['loopguard/jest/setup'], " +
      "and for Vitest write test: { setupFiles: ['loopguard/vitest'] }",
  );
}
if (!isGuarded(state)) guardCircus(state, beginFile(testPath, projectConfig(), globalThis));
