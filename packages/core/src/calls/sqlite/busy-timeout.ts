// SQLite waits for a lock in short sleeps, and adds up how long they were meant to last. The profiler's signal ends
// each of them early, so a busy timeout of 3 s is over after 0.2 s. This makes up for the rest.
import type { AnyFunction } from '../../patch/registry';
import { now } from '../../support/builtins';
import { createHiddenField } from '../../support/hidden-field';
import { notices, safely } from '../../support/notices';
import { asOwnWork } from '../../support/own-work';
import { sampling } from '../../support/sampling';
import { threadTime } from '../../support/thread-time';
import { rememberSql } from './queries';

interface Database {
  inTransaction?: boolean;
  isTransaction?: boolean;
  prepare(sql: string, ...more: unknown[]): { get(): object };
}

const SQLITE_BUSY = 5;
/** SQLite gives up without sleeping where waiting could only end in a deadlock. */
const SHORTEST_WAIT_MS = 0.5;
const CUT_SHORT =
  "loopguard's profiler cut short SQLite's wait for a lock, so a query failed with SQLITE_BUSY before its timeout was " +
  'over. It cannot repeat iterate(), or an exec() of several statements. Run them one by one, or without stallMs and scan.';

const databases = createHiddenField<Database>();

function isBusy(error: unknown): boolean {
  const { code, errcode, rawCode } = Object(error) as Record<string, unknown>;
  return String(code).startsWith('SQLITE_BUSY') || (Number(errcode ?? rawCode) & 0xff) === SQLITE_BUSY;
}

/** `holder` is a database, a statement, an iterator of better-sqlite3, or a tag store of node:sqlite. */
function databaseOf(holder: unknown): Database | undefined {
  const { database, db, statement } = Object(holder) as {
    database?: object;
    db?: object;
    statement?: object;
  };
  return [holder, databases.get(holder), database, db, statement && databaseOf(statement)].find(
    (each): each is Database => typeof (each as Database | undefined)?.prepare === 'function',
  );
}

function timeoutOf(database: Database): number {
  // The native half of better-sqlite3 insists on the further arguments.
  const read = () => database.prepare('PRAGMA busy_timeout', {}, false, false).get();
  return Number(Object.values(asOwnWork(read))[0]);
}

/** A statement that fails has changed nothing. Of several, only a BEGIN that leaves no transaction open is known to be the one. */
export function canRepeat(sql: string, isInTransaction: boolean): boolean {
  const code = sql.replace(/'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\//g, ' ');
  const [first = '', ...others] = code.split(';').filter((statement) => statement.trim() !== '');
  if (others.length === 0) return true;
  const endsEarly = others.slice(0, -1).some((statement) => /^\s*(COMMIT|END|ROLLBACK)\b/i.test(statement));
  return /^\s*BEGIN\b/i.test(first) && !isInTransaction && !endsEarly;
}

function sleptMs(call: () => void): number {
  const [before, startedAt] = [threadTime(), now()];
  call();
  const [after, endedAt] = [threadTime(), now()];
  return (
    endedAt - startedAt - (after.cpuMs - before.cpuMs) - ((after.queuedMs ?? 0) - (before.queuedMs ?? 0))
  );
}

/** Repeats a call that has failed with `error`, until it succeeds or the time is up. */
function repeat(call: () => unknown, error: unknown, until: number): unknown {
  let result: { value: unknown } | undefined;
  function attempt(): void {
    try {
      result = { value: call() };
    } catch (next) {
      if (!isBusy(next)) throw next;
    }
  }
  while (!result && now() < until) if (sleptMs(attempt) < SHORTEST_WAIT_MS) break;
  if (result) return result.value;
  throw error;
}

/** For a method of a SQLite driver. `kind` tells a `script` of statements, and an `iterator`, from one statement. */
export function keepingBusyTimeout(original: AnyFunction, kind?: 'script' | 'iterator'): AnyFunction {
  return function (...args) {
    if (!sampling.isOn) return Reflect.apply(original, this, args);
    const startedAt = now();
    try {
      return Reflect.apply(original, this, args);
    } catch (error) {
      const database = isBusy(error) ? databaseOf(this) : undefined;
      const timeoutMs = database && safely("reading SQLite's busy timeout", () => timeoutOf(database));
      if (!timeoutMs) throw error;
      const isInTransaction = database.inTransaction ?? database.isTransaction ?? true;
      if (kind === undefined || (kind === 'script' && canRepeat(String(args[0]), isInTransaction)))
        return repeat(() => Reflect.apply(original, this, args), error, startedAt + timeoutMs);
      if (now() < startedAt + timeoutMs) notices.say(CUT_SHORT);
      throw error;
    }
  };
}

/** For a driver's `prepare`, which may wait for a lock too. Not every driver's statements lead back to their database. */
export function preparing(original: AnyFunction): AnyFunction {
  const prepare = keepingBusyTimeout(original);
  return function (...args) {
    const statement = Reflect.apply(prepare, this, args);
    if (Object(statement) === statement) databases.set(statement as object, this as Database);
    rememberSql(statement, args[0]);
    return statement;
  };
}
