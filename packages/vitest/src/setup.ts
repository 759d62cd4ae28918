// `test: { setupFiles: ['loopguard/vitest'] }`.
import './browser';
import { isEngineLoaded, loadEngine, ownRequire, UsageError } from '@loopguard/core/worker';
import { loadWithCodeCache } from './code-cache';
import { guardFile } from './guard-file';
import { importRunnerApi, importVitest } from './import-vitest';
import { loadedVitest } from './internals';
import { beforeNextModule, watchImports } from './module-runner';
import { isBenchmark, placeInSetupFiles, workerState } from './worker-state';

const PLUGIN = "plugins: [loopguard()], from 'loopguard/vitest/plugin'";

async function setUp(): Promise<void> {
  const state = workerState();
  if (!state?.filepath) {
    throw new UsageError(
      "'loopguard/vitest' is a set-up file. Write: test: { setupFiles: ['loopguard/vitest'] }",
    );
  }
  if (isBenchmark(state.config)) return;
  const isFirst = !isEngineLoaded();
  const place = placeInSetupFiles(import.meta.url);
  const isLate = isFirst && place !== 0;
  const earlierModules = isLate ? Object.keys(ownRequire.cache) : [];
  // Before any await, so that what is imported beside this module gets the wrappers.
  const engine = loadEngine(loadWithCodeCache);
  watchImports(engine);
  const vitest = loadedVitest() ?? (await importVitest());
  const { prototype, bodyOf } = await importRunnerApi(vitest);
  if (!prototype || !bodyOf) {
    throw new UsageError(
      'this version of Vitest lacks the hooks that guard a test. Use Vitest 3.2, 4 or 5, or upgrade loopguard.',
    );
  }
  // Such a pool copies Node's modules for each file, before its set-up files run.
  const hasCopies = isFirst && /^vm/.test(state.ctx?.pool ?? state.config.pool ?? '');
  const prepareFile = guardFile({ prototype, bodyOf }, vitest.beforeAll);
  function begin(): void {
    const file = prepareFile();
    file?.checkEarlierModules(
      earlierModules,
      `Put 'loopguard/vitest' first in setupFiles, or write: ${PLUGIN}`,
    );
    if (hasCopies)
      file?.notice(
        `in a vm pool, named imports of Node's modules are not guarded by the set-up file alone. Write: ${PLUGIN}`,
      );
  }
  // Otherwise a module that imports this one, or runs beside it, may go on before the next is evaluated.
  if (place === 0 && state.config.setupFiles?.length === 1) beforeNextModule(begin);
  else begin();
}

await setUp();
