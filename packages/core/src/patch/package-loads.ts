// Tells listeners of the npm packages that a project loads, whichever loader evaluates them.
import { ownRequire, realModule } from '../support/own-require';
import { packageOf, pathOfScript, slashed } from '../support/paths';
import { noteRunnerModules, noteSandboxModule, type LoadedModule } from './loaded-modules';
import { manifestIn, packageFolderOf } from './manifests';
import { isNamespace, withWritableView } from './writable-view';
import { replaceOnce } from './registry';
import { watchVmModules } from './vm-modules';

/** `file` is the module's path inside its package. */
type Listener = (exports: unknown, file: string) => void;

interface CommonJsModule {
  filename: string;
  exports: unknown;
}

const listeners = new Map<string, Listener[]>();
/** Matches the paths that may lie in a package with a listener, so that other modules cost one test. */
let candidates: RegExp | undefined;
const stemOf = (name: string) => name.slice(name.indexOf('/') + 1);

/** Whether `packageLoaded` may have something to do for this path or URL. */
export function isAwaitedPackage(script: string): boolean {
  if (!candidates) {
    const stems = [...listeners.keys()].map(stemOf).join('|');
    candidates = new RegExp(String.raw`node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]*?(?:${stems})`);
  }
  return candidates.test(script);
}

/** A package that is installed under an alias, such as `bcryptjs2`, goes by the name in its manifest. */
function locate(script: string): { name?: string; file: string } | undefined {
  const found = packageOf(slashed(pathOfScript(script)));
  if (!found || listeners.has(found.name)) return found;
  if (!isAwaitedPackage(`node_modules/${found.name}`)) return undefined;
  return { name: manifestIn(packageFolderOf(script)!)?.name, file: found.file };
}

/** The package that holds a script, if it is one with a listener. */
export const packageNameOf = (script: string): string | undefined => locate(script)?.name;

function announce(script: string, exports: unknown, to: (name: string) => Listener[] | undefined): unknown {
  const { name, file = '' } = locate(script) ?? {};
  const interested = name && to(name);
  if (!interested) return exports;
  const tell = (given: unknown) => interested.forEach((listener) => listener(given, file));
  if (isNamespace(exports)) return withWritableView(exports, tell);
  tell(exports);
  return exports;
}

/** For a loader that has evaluated a module. Gives the exports that its importers should get. */
export function packageLoaded(script: string, exports: unknown): unknown {
  return isAwaitedPackage(script) ? announce(script, exports, (name) => listeners.get(name)) : exports;
}

/** Listens to the method with which a CommonJS loader evaluates a module: its `this`, or its first argument. */
export function watchLoader(owner: object | undefined, method: string, where: 'this' | 'argument'): void {
  const isSandbox = owner !== realModule().prototype;
  replaceOnce(
    owner,
    method,
    (original) =>
      function (...args) {
        const module = (where === 'this' ? this : args[0]) as CommonJsModule;
        if (isSandbox) noteSandboxModule(module);
        const result = original.apply(this, args);
        if (!isAwaitedPackage(module.filename)) return result;
        const exports = packageLoaded(module.filename, module.exports);
        if (exports !== module.exports) module.exports = exports;
        return result;
      },
  );
}

/** For a runner with a loader of its own, which keeps `list` alive. Announces what that has loaded so far. */
export function watchRunnerModules(list: () => LoadedModule[]): void {
  noteRunnerModules(list);
  for (const { file, exports, loaded, replaceExports } of list()) {
    const announced = loaded ? packageLoaded(file, exports) : exports;
    if (announced !== exports) replaceExports?.(announced);
  }
}

/**
 * Calls `listener` once a module of the package has been evaluated, before its importer goes on, and perhaps again.
 * It may replace what an ES module exports too, which then holds for importers whose loader is a runner's.
 */
export function onPackageLoad(name: string, listener: Listener): void {
  if (listeners.size === 0) {
    watchLoader(realModule().prototype, 'load', 'this');
    watchVmModules({ isAwaited: isAwaitedPackage, loaded: packageLoaded });
  }
  listeners.set(name, [...(listeners.get(name) ?? []), listener]);
  candidates = undefined;
  const stem = stemOf(name);
  for (const file of Object.keys(ownRequire.cache)) {
    const module = file.includes(stem) ? ownRequire.cache[file] : undefined;
    if (module?.loaded) announce(file, module.exports, (found) => (found === name ? [listener] : undefined));
  }
}
