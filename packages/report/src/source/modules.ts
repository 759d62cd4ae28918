// The application's files as modules that import each other.
import path from 'node:path';
import { catalogueRuleOf, type BlockingRule, type FileIndex, type Origin } from '@loopguard/core';

/** `@/db`, `~/db`, `#db` and `@server/db` are the usual spellings of a path alias. */
const ALIAS = /^(?:[@~$][\w-]*\/|#|src\/)(.+)/;
/** Exports are followed through this many files, which also ends a circle of them. */
const MAX_HOPS = 5;

/** What an import of a file says: no extension, and no `index` at the end. */
const stemOf = (file: string) => file.replace(/\.([cm]?[jt]s|[jt]sx)$/, '').replace(/[\\/]index$/, '');

export interface Modules {
  /** The file that an import names, if it is one of the application's. */
  resolve(specifier: string, from: string): string | undefined;
  /** The rule of the catalogue for a call in the file `from`, also when other files pass its function on. */
  ruleOf(origin: Origin, args: unknown[], from: string): BlockingRule | undefined;
}

export function modulesOf(indexes: ReadonlyMap<string, FileIndex>): Modules {
  const byStem = new Map([...indexes.keys()].map((file) => [stemOf(file), file]));
  const aliased = new Map<string, string | undefined>();

  /** No tsconfig or bundler is asked: an alias stands for the one file whose path ends like it. */
  function resolveAlias(specifier: string): string | undefined {
    const rest = ALIAS.exec(specifier)?.[1];
    if (rest === undefined) return undefined;
    if (!aliased.has(specifier)) {
      const endingIn = (end: string) => {
        const stem = stemOf(path.join(path.sep, end));
        return [...byStem.keys()].filter((each) => each.endsWith(stem));
      };
      const ends = [specifier.replace(/^[@~$#]/, ''), `src/${rest}`, rest];
      aliased.set(specifier, byStem.get(ends.map(endingIn).find((stems) => stems.length === 1)?.[0] ?? ''));
    }
    return aliased.get(specifier);
  }

  const resolve = (specifier: string, from: string) =>
    specifier.startsWith('.')
      ? byStem.get(stemOf(path.resolve(path.dirname(from), specifier)))
      : resolveAlias(specifier);

  function ruleOf(origin: Origin, args: unknown[], from: string, hops = 0): BlockingRule | undefined {
    const rule = catalogueRuleOf(origin, args);
    const file = rule || hops >= MAX_HOPS ? undefined : resolve(origin.module, from);
    if (!file) return rule;
    for (const exported of indexes.get(file)!.exports) {
      if (!exported.path.every((name, at) => name === origin.path[at])) continue;
      const rest = origin.path.slice(exported.path.length);
      const found = ruleOf(
        { ...exported.origin, path: [...exported.origin.path, ...rest] },
        args,
        file,
        hops + 1,
      );
      if (found) return found;
    }
    return undefined;
  }

  return { resolve, ruleOf };
}
