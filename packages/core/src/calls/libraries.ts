// The hook for a row of the catalogue's libraries: it wraps the functions that the row names, in each copy that is loaded.
import { libraryRule, wordsOf, type Library, type LibraryCalls } from '../catalogue/libraries';
import { defineHook, type Hook, type HookTools } from '../hooks/hook';
import { moduleLoads } from '../hooks/module-loads';
import { ownerOf, type AnyFunction } from '../patch/registry';
import { captureStack } from '../stack/capture';
import { safely } from '../support/notices';
import { libraryWrapper, withoutRule } from './library-function';
import { callsMarked } from './marked';
import { preparing } from './sqlite/busy-timeout';
import { preparingLater } from './sqlite/queries';
import { watched } from './wrap';

const isObject = (value: unknown): value is Record<string, unknown> => Object(value) === value;
const callerOf = (fn: AnyFunction) => captureStack(fn, 1)?.[0]?.getScriptNameOrSourceURL() ?? '';

/** Unlike `some`, it goes on after the first. */
const anyOf = <T>(items: T[], wrap: (item: T) => boolean) => items.map(wrap).includes(true);

export function libraryHook(name: string, library: Library): Hook {
  const visited = new WeakSet<object>();
  let addon: object | undefined;

  // Each of these gives whether it found anything to wrap.
  function wrapCalls(holder: object, calls: LibraryCalls, tools: HookTools): boolean {
    return anyOf(wordsOf(calls.names), (key) => {
      const owner = ownerOf(holder, key);
      const wrap = libraryWrapper(
        watched(libraryRule(name, calls, key)),
        (self, args, wrapper) =>
          calls.unless?.(self, args) ||
          callsMarked(withoutRule(wrapper), self, owner!, addon) ||
          (calls.fromOutside && moduleLoads.packageNameOf(callerOf(wrapper)) === name),
      );
      return tools.wrap(owner, key, wrap);
    });
  }

  function wrapFactory(holder: object, key: string, tools: HookTools): boolean {
    return tools.wrap(ownerOf(holder, key), key, (given) => {
      const factory = key === 'prepare' ? preparing(given) : given;
      return function (...args) {
        const made = factory.apply(this, args);
        if (isObject(made)) safely(`hooking ${name}`, () => wrapProduct(made, tools));
        return made;
      };
    });
  }

  function wrapHolder(holder: unknown, tools: HookTools): boolean {
    if (!isObject(holder)) return false;
    const hasCalls = anyOf(library.calls, (calls) => !calls.inAddon && wrapCalls(holder, calls, tools));
    return anyOf(wordsOf(library.factories), (key) => wrapFactory(holder, key, tools)) || hasCalls;
  }

  function wrapProduct(made: object, tools: HookTools): void {
    const prototype = (typeof made === 'function' ? made.prototype : Reflect.getPrototypeOf(made)) as unknown;
    if (!isObject(prototype) || visited.has(prototype)) return;
    visited.add(prototype);
    wrapHolder(prototype, tools);
  }

  function wrapExports(exports: unknown, tools: HookTools): boolean {
    if (!isObject(exports)) return false;
    const values: unknown[] = [exports, ...wordsOf(library.classes).map((key) => exports[key])];
    const prototypes = values.map((value): unknown => typeof value === 'function' && value.prototype);
    return anyOf([exports, ...prototypes], (holder) => wrapHolder(holder, tools));
  }

  return defineHook({
    name,
    esModules: library.hasEsModules ? 'entry' : undefined,
    withoutIt: 'its calls are not seen',
    onModule: ({ exports, file }, tools) =>
      file !== library.except &&
      anyOf([exports, 'default' in exports && exports.default], (each) => wrapExports(each, tools)),
    onAddon({ exports, package: holder }, tools) {
      if (holder.name !== name) return undefined;
      addon = exports;
      // Most libraries are wrapped in their modules, and those decide whether the hook holds.
      for (const calls of library.calls) if (calls.inAddon) wrapCalls(exports, calls, tools);
      if (library.preparesLater) tools.wrap(exports, library.preparesLater, preparingLater);
      return 'later';
    },
  });
}
