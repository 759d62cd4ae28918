// node:sqlite and better-sqlite3, whose native classes are much alike.
import { nativeRule } from '../../catalogue/catalogue';
import { defineHook, type HookTools } from '../../hooks/hook';
import { loadsLater, onLoad } from '../../patch/built-in-loads';
import type { AnyFunction } from '../../patch/registry';
import { watched } from '../wrap';
import { keepingBusyTimeout, preparing } from './busy-timeout';

type Exports = Record<string, unknown>;

const prototypeOf = (exported: unknown) => (exported as { prototype?: object } | undefined)?.prototype;

function watchQueries(driver: string, prototype: unknown, { wrap }: HookTools): boolean {
  return ['run', 'get', 'all', 'iterate'].every((name) =>
    wrap(prototype, name, watched(nativeRule(`${driver}.${name}`))),
  );
}

function watchDatabase(driver: string, exports: Exports, key: string, tools: HookTools): boolean {
  const prototype = prototypeOf(exports[key]);
  const open = watched(nativeRule(`${driver}.open`));
  if (!prototype || !tools.wrap(prototype, 'exec', watched(nativeRule(`${driver}.exec`)))) return false;
  tools.wrap(prototype, 'prepare', preparing);
  tools.wrap(prototype, 'open', open);
  const { constructor } = prototype;
  tools.wrap(exports, key, open);
  Reflect.defineProperty(prototype, 'constructor', { value: exports[key] });
  tools.add(prototype, () => Reflect.defineProperty(prototype, 'constructor', { value: constructor }));
  return true;
}

export const betterSqlite3 = defineHook({
  name: 'better-sqlite3',
  withoutIt: 'its queries are not seen',
  // The addon is wrapped rather than the package, which each Jest sandbox would load anew.
  onAddon({ exports, file, package: { name } }, tools) {
    if (!file.endsWith('better_sqlite3.node') && !name.includes('better-sqlite3')) return undefined;
    tools.wrap(prototypeOf(exports.StatementIterator), 'next', (next) =>
      keepingBusyTimeout(next, 'iterator'),
    );
    return (
      watchQueries('better-sqlite3', prototypeOf(exports.Statement), tools) &&
      watchDatabase('better-sqlite3', exports, 'Database', tools)
    );
  },
  // It loads the addon only when the first database is opened.
  onModule({ exports, package: copy }, { wrap, expectHold }) {
    const checking = (original: AnyFunction): AnyFunction =>
      function prepare(...args) {
        expectHold(copy);
        return Reflect.apply(original, this, args);
      };
    return wrap(prototypeOf(exports.default ?? exports), 'prepare', checking) && 'later';
  },
});

/** Loading `node:sqlite` warns that it is experimental, which a project that does not use it must not see. */
function loadNodeSqlite(): object | undefined {
  const { emitWarning } = process; // eslint-disable-line @typescript-eslint/unbound-method
  process.emitWarning = () => {};
  try {
    return process.getBuiltinModule('node:sqlite');
  } finally {
    process.emitWarning = emitWarning;
  }
}

function watchNodeSqlite(sqlite: Exports, tools: HookTools): void {
  const isAliased = sqlite.Database === sqlite.DatabaseSync;
  watchQueries('sqlite', prototypeOf(sqlite.StatementSync), tools);
  // The class of a tag store is not exported.
  tools.wrap(
    prototypeOf(sqlite.DatabaseSync),
    'createTagStore',
    (original) =>
      function (...args) {
        const store = Reflect.apply(original, this, args);
        watchQueries('sqlite', Object.getPrototypeOf(store), tools);
        return store;
      },
  );
  watchDatabase('sqlite', sqlite, 'DatabaseSync', tools);
  if (isAliased) sqlite.Database = sqlite.DatabaseSync;
}

export const nodeSqlite = defineHook({
  name: 'node:sqlite',
  withoutIt: 'its queries are not seen',
  start(tools) {
    const watch = (exports: object | undefined) => exports && watchNodeSqlite(exports as Exports, tools);
    if (loadsLater('sqlite')) onLoad('sqlite', watch);
    else watch(loadNodeSqlite());
  },
});
