import { NATIVE } from '../catalogue/catalogue';
import { loadsLater, onLoad } from '../patch/module-loads';
import { replaceOnce } from '../patch/registry';
import { watched } from './wrap';

type Exports = Record<string, { prototype: object } | undefined>;

const watch = (owner: object | undefined, key: string, api: string) =>
  replaceOnce(owner, key, watched(NATIVE.find((rule) => rule.api === api)!));

function watchSqlite(library: string, exports: Exports, database: string, statement: string): void {
  const prototype = exports[database]?.prototype;
  if (!prototype) return;
  for (const name of ['run', 'get', 'all', 'iterate']) {
    watch(exports[statement]?.prototype, name, `${library}.${name}`);
  }
  for (const name of ['open', 'exec']) watch(prototype, name, `${library}.${name}`);
  watch(exports, database, `${library}.open`);
  Reflect.defineProperty(prototype, 'constructor', { value: exports[database] });
}

/** The addon is wrapped rather than the package, which each Jest sandbox would load anew. Gives false for other addons. */
export function watchNativeLibrary(file: string, addon: object): boolean {
  if (file.endsWith('better_sqlite3.node'))
    watchSqlite('better-sqlite3', addon as Exports, 'Database', 'Statement');
  else if (file.endsWith('deasync.node')) watch(addon, 'run', 'deasync.run');
  else return false;
  return true;
}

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

function watchNodeSqlite(exports: object | undefined): void {
  if (!exports) return;
  const sqlite = exports as Exports;
  const aliased = sqlite.Database === sqlite.DatabaseSync;
  watchSqlite('sqlite', sqlite, 'DatabaseSync', 'StatementSync');
  if (aliased) sqlite.Database = sqlite.DatabaseSync;
}

export function watchBuiltInSqlite(): void {
  if (loadsLater('sqlite')) onLoad('sqlite', watchNodeSqlite);
  else watchNodeSqlite(loadNodeSqlite());
}
