// Wraps the functions that the catalogue's libraries name, in each copy that is loaded.
import { LIBRARIES, libraryRule, wordsOf, type LibraryCalls } from '../catalogue/libraries';
import { onPackageLoad, packageNameOf } from '../patch/package-loads';
import { replaceOnce, type AnyFunction } from '../patch/registry';
import { captureStack } from '../stack/capture';
import { withoutRule, wrapLibraryFunction } from './library-function';
import { callsMarked } from './marked';
import { watched } from './wrap';

const addons = new Map<string, object>();
const visited = new WeakSet<object>();

const isObject = (value: unknown): value is Record<string, unknown> => Object(value) === value;
const callerOf = (fn: AnyFunction) => captureStack(fn)?.[0]?.getScriptNameOrSourceURL() ?? '';

/** The object, or the one among its prototypes, that has this function. */
function ownerOf(holder: object | null, key: string): object | undefined {
  if (!holder || typeof Reflect.get(holder, key) !== 'function') return undefined;
  return Object.hasOwn(holder, key) ? holder : ownerOf(Reflect.getPrototypeOf(holder), key);
}

function wrapCalls(name: string, holder: object, calls: LibraryCalls): void {
  for (const key of wordsOf(calls.names)) {
    const owner = ownerOf(holder, key);
    if (!owner) continue;
    wrapLibraryFunction(
      owner,
      key,
      watched(libraryRule(name, calls, key)),
      (self, args, wrapper) =>
        calls.unless?.(self, args) ||
        callsMarked(withoutRule(wrapper), self, owner, addons.get(name)) ||
        (calls.fromOutside && packageNameOf(callerOf(wrapper)) === name),
    );
  }
}

function wrapHolder(name: string, holder: unknown): void {
  if (!isObject(holder)) return;
  const { calls, factories } = LIBRARIES[name]!;
  for (const each of calls) if (!each.inAddon) wrapCalls(name, holder, each);
  for (const key of wordsOf(factories)) {
    replaceOnce(
      ownerOf(holder, key),
      key,
      (factory) =>
        function (...args) {
          const made = factory.apply(this, args);
          if (isObject(made)) wrapProduct(name, made);
          return made;
        },
    );
  }
}

function wrapProduct(name: string, made: object): void {
  const prototype = (typeof made === 'function' ? made.prototype : Reflect.getPrototypeOf(made)) as unknown;
  if (!isObject(prototype) || visited.has(prototype)) return;
  visited.add(prototype);
  wrapHolder(name, prototype);
}

function wrapExports(name: string, exports: unknown): void {
  if (!isObject(exports)) return;
  wrapHolder(name, exports);
  for (const value of [exports, ...wordsOf(LIBRARIES[name]!.classes).map((key) => exports[key])]) {
    if (typeof value === 'function') wrapHolder(name, value.prototype);
  }
}

/** For an addon that has just been loaded. Gives false when its package is not among the libraries. */
export function watchLibraryAddon(name: string, exports: object): boolean {
  if (!Object.hasOwn(LIBRARIES, name)) return false;
  addons.set(name, exports);
  for (const calls of LIBRARIES[name]!.calls) if (calls.inAddon) wrapCalls(name, exports, calls);
  return true;
}

export function watchLibraries(): void {
  for (const [name, { except }] of Object.entries(LIBRARIES)) {
    onPackageLoad(name, (exports, file) => {
      if (file === except || !isObject(exports)) return;
      wrapExports(name, exports);
      if ('default' in exports) wrapExports(name, exports.default);
    });
  }
}
