// Which rule of the catalogue a call in the source would meet when it runs.
import { ATOMICS_WAIT, BUILT_INS, NATIVE, type BlockingRule } from '../../catalogue/catalogue';
import { LIBRARIES, libraryRule, wordsOf } from '../../catalogue/libraries';
import { GLOBAL, RESULT, type Origin } from './origin';

/** Packages that export the functions of `fs` under their own names. */
const COPIES_OF_FS = /^(fs-extra|graceful-fs)$/;
const SQLITE_DRIVERS: Record<string, string | undefined> = {
  'node:sqlite': 'sqlite',
  'better-sqlite3': 'better-sqlite3',
};

function builtInRule({ module, path }: Origin): BlockingRule | undefined {
  const owner = module === GLOBAL ? [] : [module.replace(/^node:/, '').replace(COPIES_OF_FS, 'fs')];
  if (module === GLOBAL && !/^(process|Atomics)$/.test(path[0] ?? '')) return undefined;
  const api = [...owner, ...path].join('.');
  return api === ATOMICS_WAIT.api ? ATOMICS_WAIT : BUILT_INS.find((rule) => rule.api === api);
}

function sqliteRule({ module, path }: Origin): BlockingRule | undefined {
  const driver = SQLITE_DRIVERS[module];
  if (!driver) return undefined;
  const names = path.filter((name) => name !== RESULT && !/^Database(Sync)?$/.test(name));
  const isQuery =
    names[0] === 'prepare' && names.slice(1, -1).every((name) => /^(pluck|raw|expand)$/.test(name));
  const name = names.length === 0 ? 'open' : isQuery || names.length === 1 ? names.at(-1) : undefined;
  return NATIVE.find((rule) => rule.api === `${driver}.${name}`);
}

function ruleOfLibrary({ module, path }: Origin, args: unknown[]): BlockingRule | undefined {
  if (!Object.hasOwn(LIBRARIES, module)) return undefined;
  const name = path.at(-1) ?? '';
  const calls = LIBRARIES[module]!.calls.find(
    ({ names, inAddon }) => !inAddon && wordsOf(names).includes(name),
  );
  return calls && !calls.unless?.(undefined, args) ? libraryRule(module, calls, name) : undefined;
}

/** `args` has the values that are written out, and `undefined` for the others. */
export function catalogueRuleOf(origin: Origin, args: unknown[]): BlockingRule | undefined {
  const rule = builtInRule(origin) ?? sqliteRule(origin) ?? ruleOfLibrary(origin, args);
  return rule?.when && !rule.when(args) ? undefined : rule;
}
