import { syncBuiltinESMExports } from 'node:module';
import { ATOMICS_WAIT, BUILT_INS, type BlockingRule } from '../catalogue/catalogue';
import type { Realm } from '../support/builtins';
import { UsageError } from '../support/errors';
import { ownRequire } from '../support/own-require';
import { lendWrappedFs } from '../support/own-work';
import { watchClocks } from '../busy-waits/clocks';
import { loadsLater, onLoad } from '../patch/built-in-loads';
import { ownerOf, replaceForGood, replaceOnce } from '../patch/registry';
import { groupBy } from '../support/lists';
import { watched } from './wrap';

const rulesByModule = groupBy(BUILT_INS, ({ api }) => api.slice(0, api.indexOf('.')));

/** The object that holds a built-in, and its key. For a class that is its prototype, unless the method is static. */
function locate(exports: object | undefined, api: string): [owner: object | undefined, key: string] {
  const names = api.split('.').slice(1);
  const key = names.pop()!;
  let owner = exports;
  for (const name of names) {
    owner &&= Reflect.get(owner, name) as object | undefined;
    if (owner && /^[A-Z]/.test(name))
      owner = ownerOf(Reflect.get(owner, 'prototype') as object, key) ?? owner;
  }
  return [owner, key];
}

function wrapModule(exports: object | undefined, rules: BlockingRule[], undos: (() => void)[] = []): void {
  for (const rule of rules) {
    const [owner, key] = locate(exports, rule.api);
    // Not every version of Node has every function.
    if (!owner || typeof Reflect.get(owner, key) !== 'function') continue;
    const undo = replaceForGood(owner, key, watched(rule));
    if (!undo)
      throw new UsageError(`cannot watch ${rule.api}: something has frozen it or made it read-only.`);
    undos.push(undo);
  }
}

/** These copy `fs` when they load, so a copy made before us holds the bare functions. */
function adoptCopiesOfFs(): void {
  for (const [file, module] of Object.entries(ownRequire.cache)) {
    if (!/[/\\](graceful-fs[/\\]graceful-fs|fs-extra[/\\]lib[/\\](fs[/\\])?index)\.js$/.test(file)) continue;
    for (const rule of rulesByModule.get('fs')!) {
      const name = /^fs\.(\w+)$/.exec(rule.api)?.[1];
      if (name) replaceOnce(module?.exports as object | undefined, name, watched(rule));
    }
  }
}

/** Wraps Node's own functions, once per thread. A failure leaves none of them wrapped. */
export function installPatches(): void {
  const undos: (() => void)[] = [];
  const later = [...rulesByModule.keys()].filter(loadsLater);
  try {
    for (const [name, rules] of rulesByModule) {
      if (!later.includes(name)) wrapModule(process.getBuiltinModule(name), rules, undos);
    }
  } catch (error) {
    for (const undo of undos.reverse()) undo();
    throw error;
  }
  lendWrappedFs();
  for (const name of later) onLoad(name, (exports) => wrapModule(exports, rulesByModule.get(name)!));
  adoptCopiesOfFs();
  watchRealm(globalThis);
  syncBuiltinESMExports();
}

/** Wraps what each sandbox has its own copy of. Keeps no reference to the realm. */
export function watchRealm(realm: Realm): void {
  replaceOnce(realm.Atomics, 'wait', watched(ATOMICS_WAIT));
  if (realm.process !== process) {
    for (const rule of rulesByModule.get('process')!)
      replaceOnce(...locate(realm.process, rule.api), watched(rule));
  }
  watchClocks(realm);
}
