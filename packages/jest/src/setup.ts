// `setupFilesAfterEnv: ['loopguard/jest/setup']`. Runs inside the sandbox of any environment.
import { UsageError } from '@loopguard/core/worker';
// Before guard-circus, which loads the detector.
import { earlierModules, expectState, joinRuntime } from './sandbox';
import { findState } from './circus';
import { beginFile, guardCircus, isGuarded } from './guard-circus';

const state = findState(globalThis);
const { testPath } = expectState();

if (!state || !testPath) {
  throw new UsageError(
    "'loopguard/jest/setup' needs jest-circus to be running. For Jest write setupFilesAfterEnv: ['loopguard/jest/setup'], " +
      "and for Vitest write test: { setupFiles: ['loopguard/vitest'] }",
  );
}
if (!isGuarded(state)) {
  const file = beginFile(testPath, joinRuntime(), globalThis);
  file.checkEarlierModules(
    earlierModules,
    "Write preset: 'loopguard', or wrap the environment in withLoopguard().",
  );
  guardCircus(state, file);
}
