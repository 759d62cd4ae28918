// The `loopguard` entry point: the core's public API, which guards nothing when a runner's config names it.
import { loadEngine, UsageError } from '@loopguard/core/worker';
import { isNamedInJestConfig } from '@loopguard/jest/wrong-key';
import { placeInSetupFiles } from '@loopguard/vitest/worker-state';

export * from '@loopguard/core/helpers';

const refuse = (line: string) => {
  if (!loadEngine().currentFile())
    throw new UsageError(`'loopguard' holds the helpers and guards no test. Write: ${line}`);
};

if (placeInSetupFiles(import.meta.url) >= 0) refuse("test: { setupFiles: ['loopguard/vitest'] }");
if (isNamedInJestConfig()) refuse("preset: 'loopguard'");
