// `test: { setupFiles: ['loopguard/vitest'] }`.
import './browser';
import * as fs from 'node:fs';
import path from 'node:path';
import { isEngineLoaded, loadEngine, ownRequire, UsageError, type FileGuard } from '@loopguard/core/worker';
import { guardRunner } from './guard-runner';
import { importVitest } from './import-vitest';
import { loadRunnerApi } from './internals';
import { INLINE_SOURCE, PROVIDED_KEY, type Provided } from './provided';
import { isBenchmark, placeInSetupFiles, workerState, type WorkerState } from './worker-state';

const PLUGIN = "plugins: [loopguard()], from 'loopguard/vitest/plugin'";

/** Without the plugin a worker sees only its own project. One of several has a name, and lies below where Vitest runs. */
function topRootOf({ root, name }: WorkerState['config']): string {
  const cwd = process.cwd();
  return name && !path.relative(cwd, root).startsWith('..') ? cwd : root;
}

function beginFile(): FileGuard {
  const state = workerState()!;
  const engine = loadEngine();
  const provided = state.providedContext?.[PROVIDED_KEY] as Provided | undefined;
  const file = engine.beginFile({
    testFile: state.filepath!,
    realm: globalThis,
    projectRoot: state.config.root,
    topRoot: provided?.topRoot ?? topRootOf(state.config),
    inline: provided?.inline,
    inlineSource: INLINE_SOURCE,
  });
  if (/^vm/.test(state.ctx?.pool ?? state.config.pool ?? '') && !engine.isWrapper(fs.existsSync)) {
    file.notice(
      `in a vm pool, named imports of Node's modules are not guarded by the set-up file alone. Write: ${PLUGIN}`,
    );
  }
  return file;
}

async function guardFile(): Promise<void> {
  const state = workerState();
  if (!state?.filepath) {
    throw new UsageError(
      "'loopguard/vitest' is a set-up file. Write: test: { setupFiles: ['loopguard/vitest'] }",
    );
  }
  if (isBenchmark(state.config)) return;
  const isLate = !isEngineLoaded() && placeInSetupFiles(import.meta.url) !== 0;
  const earlierModules = isLate ? Object.keys(ownRequire.cache) : [];
  // Before any await, so that what is imported beside this module gets the wrappers.
  loadEngine();
  const vitest = await importVitest();
  const { prototype, bodyOf } = await loadRunnerApi(vitest);
  if (!prototype || !bodyOf) {
    throw new UsageError(
      'this version of Vitest lacks the hooks that guard a test. Use Vitest 3.2, 4 or 5, or upgrade loopguard.',
    );
  }
  const { ensureFile, started } = guardRunner({ prototype, bodyOf }, beginFile);
  const file = ensureFile();
  file.checkEarlierModules(earlierModules, `Put 'loopguard/vitest' first in setupFiles, or write: ${PLUGIN}`);
  vitest.beforeAll(() => {
    if (started.has(file)) return;
    throw new UsageError(
      "this file is not guarded: the custom runner does not call Vitest's own. Extend Vitest's TestRunner, " +
        'and call super.onBeforeRunSuite(suite) if you override it.',
    );
  });
}

await guardFile();
