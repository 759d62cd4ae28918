// The plugin has each worker load this first, so that Node's functions are wrapped before anything can copy them.
import { loadEngine } from '@loopguard/core/worker';
import { loadWithCodeCache } from './code-cache';
import { guardFile } from './guard-file';
import { onWorkerReady, runnerApiOf, standInForSetupFile } from './internals';
import { beforeNextModule } from './module-runner';
import { setupFileBeside } from './provided';
import { isBenchmark, workerState } from './worker-state';

try {
  loadEngine(loadWithCodeCache);
} catch {
  // The set-up file tries again and fails the test file with the cause. Vitest waits a minute for a worker that dies here.
}

// Importing a set-up file takes two round trips to the main process. Where this cannot spare them, the file is imported.
onWorkerReady((vitest) => {
  const { prototype, bodyOf } = runnerApiOf(vitest);
  if (!prototype || !bodyOf) return;
  standInForSetupFile(prototype, setupFileBeside(__filename), () => {
    const { config } = workerState()!;
    if (isBenchmark(config)) return;
    beforeNextModule(guardFile({ prototype, bodyOf }, config.runner ? vitest.beforeAll : undefined));
  });
});
