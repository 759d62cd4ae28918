import { syncBuiltinESMExports } from 'node:module';
import { ATOMICS_WAIT, BUILT_INS } from '../catalogue/catalogue';
import type { Realm } from '../support/builtins';
import { UsageError } from '../support/errors';
import { ownRequire } from '../support/own-require';
import { watchClocks } from './clocks';
import { watchNativeLibraries } from './native-libraries';
import { replaceForGood, replaceOnce } from './registry';
import { watched } from './wrap';

/** The object that holds a built-in, and its key. Methods of a class are on its prototype. */
function locate(api: string): [owner: object | undefined, key: string] {
  const [module, ...names] = api.split('.');
  const key = names.pop()!;
  let owner = process.getBuiltinModule(module!);
  for (const name of names) {
    owner &&= Reflect.get(owner, name) as object | undefined;
    if (/^[A-Z]/.test(name)) owner &&= Reflect.get(owner, 'prototype') as object;
  }
  return [owner, key];
}

/** These copy `fs` when they load, so a copy made before us holds the bare functions. */
function adoptCopiesOfFs(): void {
  for (const [file, module] of Object.entries(ownRequire.cache)) {
    if (!/[/\\](graceful-fs[/\\]graceful-fs|fs-extra[/\\]lib[/\\](fs[/\\])?index)\.js$/.test(file)) continue;
    for (const rule of BUILT_INS) {
      const name = /^fs\.(\w+)$/.exec(rule.api)?.[1];
      if (name) replaceOnce(module?.exports as object | undefined, name, watched(rule));
    }
  }
}

/** Wraps Node's own functions, once per thread. A failure leaves none of them wrapped. */
export function installPatches(): void {
  const undos: (() => void)[] = [];
  try {
    for (const rule of BUILT_INS) {
      const [owner, key] = locate(rule.api);
      // Not every version of Node has every function.
      if (!owner || typeof Reflect.get(owner, key) !== 'function') continue;
      const undo = replaceForGood(owner, key, watched(rule));
      if (!undo)
        throw new UsageError(`cannot watch ${rule.api}: something has frozen it or made it read-only.`);
      undos.push(undo);
    }
  } catch (error) {
    for (const undo of undos.reverse()) undo();
    throw error;
  }
  adoptCopiesOfFs();
  watchNativeLibraries();
  watchRealm(globalThis);
  syncBuiltinESMExports();
}

/** Wraps what each sandbox has its own copy of. Keeps no reference to the realm. */
export function watchRealm(realm: Realm): void {
  replaceOnce(realm.Atomics, 'wait', watched(ATOMICS_WAIT));
  if (realm.process !== process) {
    for (const rule of BUILT_INS) {
      const [module, ...names] = rule.api.split('.');
      if (module !== 'process') continue;
      replaceOnce(names.length > 1 ? realm.process?.report : realm.process, names.at(-1)!, watched(rule));
    }
  }
  watchClocks(realm);
}
