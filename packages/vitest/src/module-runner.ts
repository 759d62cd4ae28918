// All that we know of how a Vitest worker loads modules: with vite-node in Vitest 3, and later with Vite's module runner.
import type { Engine } from '@loopguard/core/worker';

interface Evaluated {
  id?: string;
  evaluated?: boolean;
  exports?: unknown;
  promise?: Promise<unknown>;
}

/** What evaluates external modules in a vm pool. */
interface VmLoader {
  cjs?: { Module?: { prototype: object } };
}

interface ModuleRunner {
  /** Evaluates a module that is not cached, inlined or external. */
  directRequest?: (url: string, module: string | Evaluated, ...rest: unknown[]) => Promise<unknown>;
  /** Vite's channel to the main process. vite-node has none. */
  transport?: { invoke?: (name: string, ...rest: unknown[]) => unknown };
  moduleCache?: Map<string, Evaluated>;
  evaluatedModules?: { idToModuleMap?: Map<string, Evaluated> };
  externalModules?: VmLoader;
  evaluator?: { vm?: { externalModulesExecutor?: VmLoader } };
}

const WATCHED = Symbol.for('loopguard.watched');
const DEFERRED = Symbol.for('loopguard.deferred');

function moduleRunner(): ModuleRunner | undefined {
  const mocker = Reflect.get(globalThis, '__vitest_mocker__') as
    Partial<Record<'moduleRunner' | 'executor', ModuleRunner>> | undefined;
  return mocker?.moduleRunner ?? mocker?.executor;
}

function modulesOf(runner: ModuleRunner) {
  return [...(runner.evaluatedModules?.idToModuleMap ?? runner.moduleCache ?? [])]
    .map(([id, entry]) => ({
      file: id,
      exports: entry.exports,
      loaded: entry.evaluated === true,
      replaceExports: (exports: unknown) =>
        Object.assign(entry, { exports, promise: Promise.resolve(exports) }),
    }))
    .filter(({ exports }) => exports !== undefined);
}

/** Tells the engine of each package that Vitest imports. Node's own loader tells it of what they require. */
export function watchImports(engine: Engine): void {
  const runner = moduleRunner();
  const directRequest = runner?.directRequest;
  if (!runner || !directRequest || WATCHED in runner) return;
  const list = () => modulesOf(runner);
  Reflect.set(runner, WATCHED, list);
  const { moduleLoads, nodeImports } = engine;
  const vmLoader = runner.externalModules ?? runner.evaluator?.vm?.externalModulesExecutor;
  runner.directRequest = function (url, module, ...rest) {
    const id = typeof module === 'string' ? module : (module.id ?? url);
    if (!vmLoader) nodeImports.beforeImport(id);
    const loading = directRequest.call(this, url, module, ...rest);
    return moduleLoads.isAwaited(id) ? loading.then((exports) => moduleLoads.loaded(id, exports)) : loading;
  };
  engine.watchLoader(vmLoader?.cjs?.Module?.prototype, '_compile', 'this');
  engine.watchRunnerModules(list);
}

/** Gives the list of work to do before the runner's next module, unless it cannot tell when that is. */
function deferWork(runner: ModuleRunner): (() => void)[] | undefined {
  const { transport, directRequest } = runner;
  const invoke = transport?.invoke;
  if (!invoke || !directRequest) return undefined;
  const { setImmediate } = process.getBuiltinModule('node:timers');
  const deferred: (() => void)[] = [];
  function useTheWait(): void {
    try {
      for (; deferred[0]; deferred.shift()) deferred[0]();
    } catch {
      // It stays in the list, and fails the import.
    }
  }
  transport.invoke = function (name, ...rest) {
    if (name === 'fetchModule' && deferred.length > 0) setImmediate(useTheWait);
    return invoke.call(this, name, ...rest);
  };
  runner.directRequest = function (...args) {
    for (const work of deferred.splice(0)) work();
    return directRequest.apply(this, args);
  };
  return deferred;
}

/**
 * A worker has nothing to do while the main process transforms its test file, which takes about as long as starting
 * the profiler. So `work` is done while the next module is fetched, and in any case before that is evaluated.
 */
export function beforeNextModule(work: () => unknown): void {
  const runner: (ModuleRunner & { [DEFERRED]?: (() => void)[] }) | undefined = moduleRunner();
  const deferred = runner && (runner[DEFERRED] ??= deferWork(runner));
  if (deferred) deferred.push(work);
  else work();
}
