// What is kept of a query beside its stack: its SQL and, where the stack has no frame of the project's, who awaits it.
import type { AnyFunction } from '../../patch/registry';
import { callPathOf, type CallPath } from '../../stack/call-path';
import { isProject } from '../../stack/frame';
import { safely } from '../../support/notices';
import { asOwnWork } from '../../support/own-work';
import type { Calls } from '../../watch/call-log';
import { findAwaiters } from './awaiters';

// Not a hidden field: libsql's statements are externals, and Node 24 aborts when one is given a field.
const sources = new WeakMap<object, string>();

export function rememberSql(statement: unknown, sql: unknown): void {
  if (Object(statement) === statement && typeof sql === 'string') sources.set(statement as object, sql);
}

/** For an addon's function that gives a promise of a statement. */
export const preparingLater = (original: AnyFunction): AnyFunction =>
  function (...args) {
    const result = Reflect.apply(original, this, args) as Promise<unknown>;
    return result.then((statement) => (rememberSql(statement, args[0]), statement));
  };

function sqlOf(api: string, self: unknown, [first]: unknown[]): string {
  if (api.endsWith('.exec')) return typeof first === 'string' ? first : '';
  // The tag store of node:sqlite takes a template.
  const template = Array.isArray(first) && 'raw' in first ? first.join('?') : undefined;
  return sources.get(self as object) ?? template ?? '(prepared before loopguard loaded)';
}

/** For each path of a query, the same with the frames of each that has awaited it. */
const awaitedPaths = new WeakMap<CallPath, WeakMap<CallPath, CallPath>>();

function awaitedAt(path: CallPath, awaiters: CallPath): CallPath {
  const known = awaitedPaths.get(path) ?? new WeakMap<CallPath, CallPath>();
  awaitedPaths.set(path, known);
  if (!known.has(awaiters)) {
    const frames = [...path.frames, ...awaiters.frames];
    known.set(awaiters, { rule: path.rule, frames, awaitedFrom: path.frames.length });
  }
  return known.get(awaiters)!;
}

/** `calls` are each watch's note of one query that is about to be made. */
export function describeQuery(calls: Calls[], self: unknown, args: unknown[]): void {
  const { path } = calls[0]!;
  const sql = sqlOf(path.rule.api, self, args);
  for (const call of calls) call.sql = sql;
  if (path.frames.some(isProject)) return;
  findAwaiters((sites) =>
    safely('finding who awaits a query', () => {
      const waiting = sites.filter((site) => site.isAsync());
      const awaiters = asOwnWork(() => callPathOf(path.rule, waiting));
      if (!awaiters.frames.some(isProject)) return;
      for (const call of calls) call.awaitedPath = awaitedAt(path, awaiters);
    }),
  );
}
