// The `loopguard` entry point: the core's public API, which guards nothing when a runner's config names it.
import { loadEngine, UsageError } from '@loopguard/core/worker';
import { isInSandbox, watchSandboxPackages } from '@loopguard/jest/sandbox-packages';
import { isCommonJs, isNamedInJestConfig } from '@loopguard/jest/wrong-key';
import { watchImports } from '@loopguard/vitest/module-runner';
import { placeInSetupFiles, workerState } from '@loopguard/vitest/worker-state';

export * from '@loopguard/core/helpers';

const refuse = (line: string) => {
  if (!loadEngine().currentFile())
    throw new UsageError(`'loopguard' holds the helpers and guards no test. Write: ${line}`);
};

if (placeInSetupFiles(import.meta.url) >= 0) refuse("test: { setupFiles: ['loopguard/vitest'] }");
if (isNamedInJestConfig()) refuse("preset: 'loopguard'");

// With no adapter, the helpers must still see the libraries that a runner loads.
if (!loadEngine().currentFile()) {
  if (isInSandbox()) watchSandboxPackages();
  else if (workerState()) watchImports(loadEngine());
  else loadEngine().nodeImports.watchProgram(!isCommonJs());
}
