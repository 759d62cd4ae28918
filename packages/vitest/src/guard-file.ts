// What the set-up file does for each test file.
import { loadEngine, UsageError, type FileGuard } from '@loopguard/core/worker';
import type * as Vitest from 'vitest';
import { guardRunner, type GuardedRunner } from './guard-runner';
import type { RunnerApi } from './internals';
import { watchImports } from './module-runner';
import { INLINE_SOURCE, PROVIDED_KEY, type Provided } from './provided';
import { workerState, type WorkerState } from './worker-state';

// Under the set-up file, each import would be a round trip to the main process.
const path = process.getBuiltinModule('node:path');

/** Without the plugin a worker sees only its own project. One of several has a name, and lies below where Vitest runs. */
function topRootOf({ root, name }: WorkerState['config']): string {
  const cwd = process.cwd();
  return name && !path.relative(cwd, root).startsWith('..') ? cwd : root;
}

function beginFile(): FileGuard {
  const state = workerState()!;
  const provided = state.providedContext?.[PROVIDED_KEY] as Provided | undefined;
  return loadEngine().beginFile({
    testFile: state.filepath!,
    setupFiles: state.config.setupFiles ?? [],
    hasReporter: provided !== undefined,
    mayBeReported: provided?.mayBeReported ?? true,
    realm: globalThis,
    hasInlineMaps: true,
    projectRoot: state.config.root,
    topRoot: provided?.topRoot ?? topRootOf(state.config),
    inline: provided?.inline,
    inlineSource: INLINE_SOURCE,
  });
}

/**
 * Gives the function that begins the running test file. `beforeAll` adds the check that a custom runner lets the guard work.
 */
export function guardFile(api: RunnerApi, beforeAll?: typeof Vitest.beforeAll): GuardedRunner['prepareFile'] {
  const engine = loadEngine();
  watchImports(engine);
  const { prepareFile, started } = guardRunner(api, beginFile);
  beforeAll?.(() => {
    const file = engine.currentFile();
    if (file && started.has(file)) return;
    throw new UsageError(
      "this file is not guarded: the custom runner does not call Vitest's own. Extend Vitest's TestRunner, " +
        'and call super.onBeforeRunSuite(suite) if you override it.',
    );
  });
  return prepareFile;
}
