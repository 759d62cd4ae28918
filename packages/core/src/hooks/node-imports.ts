// Reaches the packages that Node itself imports as ES modules. That takes a load hook, which only projects that have
// such a package pay for.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { isEsModule, manifestIn, packageFolderOf } from '../patch/manifests';
import { exists } from '../support/builtins';
import { debug } from '../support/debug';
import { messageOf } from '../support/errors';
import { notices, safely } from '../support/notices';
import { ownRequire, realModule } from '../support/own-require';
import { withRealFs } from '../support/own-work';
import { pathOfScript } from '../support/paths';
import type { Hook } from './hook';
import { rebindChanges, type Rebind } from './last-line';
import { ANNOUNCE_KEY, urlPatternOf, withAnnouncement, type Loaded } from './load-hook';
import { moduleLoads } from './module-loads';

type SyncLoad = (url: string, context: unknown, next: (...args: unknown[]) => Loaded) => Loaded;

/** Earlier versions of `module.registerHooks` break programs that also call `module.register`. */
function hasSoundSyncHooks(): boolean {
  const [major, minor, patch] = process.versions.node.split('.').map(Number) as [number, number, number];
  const since = { 22: 22_003, 24: 11_001, 25: 1000 }[major] ?? (major > 25 ? 0 : Infinity);
  return minor * 1000 + patch >= since;
}

function announce(url: string, namespace: Record<string, unknown>, rebind: Rebind): void {
  const view = moduleLoads.loaded(url, namespace);
  safely('hooking an ES module', () => rebindChanges(namespace, view, rebind));
}

function addLoadHook(names: string[]): void {
  const module = realModule();
  Reflect.defineProperty(module, Symbol.for(ANNOUNCE_KEY), { value: announce, configurable: true });
  const data = urlPatternOf(names);
  if (!hasSoundSyncHooks())
    return module.register(pathToFileURL(ownRequire.resolve('./import-hooks.js')), { data });
  const wanted = new RegExp(data);
  const load: SyncLoad = (url, context, next) =>
    wanted.test(url) ? withAnnouncement(url, next(url, context)) : next(url, context);
  (module as unknown as { registerHooks(hooks: { load: SyncLoad }): void }).registerHooks({ load });
}

/** Whether the program can import one of these packages, itself or through a dependency that pnpm has set aside. */
function isAnyInstalled(names: string[]): boolean {
  const starts = [process.cwd(), path.dirname(process.argv[1] ?? '.')].map((start) =>
    path.resolve(start, 'x'),
  );
  const folders = starts.flatMap((start) => realModule().createRequire(start).resolve.paths('x') ?? []);
  return [...new Set(folders)]
    .flatMap((folder) => [folder, path.join(folder, '.pnpm/node_modules')])
    .filter(exists)
    .some((folder) => names.some((name) => exists(path.join(folder, name))));
}

/** The modules that have been compiled so far. Only the inspector lists those of Node's ES module loader. */
function compiledModules(): string[] {
  const urls: string[] = [];
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => params.isModule && urls.push(params.url));
  session.post('Debugger.enable');
  session.disconnect();
  return urls;
}

/** Its classes can still be hooked, but a function that it exports cannot be replaced. */
function announceLate(url: string): void {
  const namespace: unknown = ownRequire(pathOfScript(url));
  // Listeners that replace an export get a stand-in for the module, which its importers do not have.
  if (!types.isProxy(moduleLoads.loaded(url, namespace))) return;
  notices.say(
    `${moduleLoads.packageNameOf(url)} was imported together with loopguard, so the functions that you import from it ` +
      'by name are not watched. Start Node with --import loopguard.',
  );
}

function attempt(task: string, work: () => void): void {
  try {
    withRealFs(work);
  } catch (error) {
    debug(`could not ${task}: ${messageOf(error)}`);
  }
}

export function createNodeImports(hooks: readonly Hook[]) {
  const packagesOf = (some: readonly Hook[]) => some.flatMap(({ packages }) => packages);
  const names = packagesOf(hooks.filter(({ esModules }) => esModules));
  const withInnerModules = packagesOf(hooks.filter(({ esModules }) => esModules === 'inner'));
  let isHooked = false;

  function hook(): void {
    if (isHooked) return;
    isHooked = true;
    attempt("hook Node's ES module loader", () => {
      addLoadHook(names);
      debug(`hooked Node's ES module loader, for ${names.join(', ')}`);
    });
  }

  /** `import 'loopguard'` runs when the whole graph has been compiled, too late for a load hook. */
  function announceCompiledModules(): void {
    const wanted = new RegExp(urlPatternOf(names));
    for (const url of compiledModules().filter((each) => wanted.test(each)))
      attempt(`reach ${url}`, () => announceLate(url));
  }

  return {
    /** For a program with no runner. `isLate` says that it has imported modules already. */
    watchProgram(isLate: boolean): void {
      if (isHooked || !isAnyInstalled(names)) return;
      if (isLate) attempt('list the modules that were imported', announceCompiledModules);
      hook();
    },

    /** For a runner that sees what each package exports to the project, but not what the package imports. */
    beforeImport(script: string): void {
      const folder = isHooked ? undefined : packageFolderOf(script);
      const manifest = folder === undefined ? undefined : manifestIn(folder);
      if (!manifest) return;
      const dependencies = { ...manifest.dependencies, ...manifest.peerDependencies };
      const mayImportOne =
        withInnerModules.includes(manifest.name ?? '') || names.some((name) => name in dependencies);
      // CommonJS requires what it needs, and that is seen. A hook in another thread slows every later import.
      if (mayImportOne && (hasSoundSyncHooks() || isEsModule(script))) hook();
    },
  };
}
