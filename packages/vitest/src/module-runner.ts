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
  moduleCache?: Map<string, Evaluated>;
  evaluatedModules?: { idToModuleMap?: Map<string, Evaluated> };
  externalModules?: VmLoader;
  evaluator?: { vm?: { externalModulesExecutor?: VmLoader } };
}

const WATCHED = Symbol.for('loopguard.watched');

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
  runner.directRequest = function (url, module, ...rest) {
    const loading = directRequest.call(this, url, module, ...rest);
    const id = typeof module === 'string' ? module : (module.id ?? url);
    return engine.isAwaitedPackage(id)
      ? loading.then((exports) => engine.packageLoaded(id, exports))
      : loading;
  };
  const vmLoader = runner.externalModules ?? runner.evaluator?.vm?.externalModulesExecutor;
  engine.watchLoader(vmLoader?.cjs?.Module?.prototype, '_compile', 'this');
  engine.watchRunnerModules(list);
}
