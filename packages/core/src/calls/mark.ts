import { syncBuiltinESMExports } from 'node:module';
import type { BlockingRule } from '../catalogue/catalogue';
import { validateMarkOptions } from '../options/validate';
import { replace } from '../patch/registry';
import { watched } from './wrap';
import { UsageError } from '../support/errors';
import { quote } from '../support/text';
import type { MarkOptions } from '../model/public-types';

export function markBlocking(object: unknown, method: PropertyKey, options: MarkOptions = {}): () => void {
  validateMarkOptions(options);
  const name = typeof method === 'symbol' ? (method.description ?? 'symbol') : String(method);
  if (Object(object) !== object || typeof Reflect.get(object as object, method) !== 'function') {
    throw new UsageError(`markBlocking(): ${quote(name)} is not a method of the object.`);
  }
  const {
    api = `custom.${name}`,
    weight = 10,
    hint = 'use an asynchronous form, or a worker thread',
    when,
  } = options;
  const rule: BlockingRule = { api, weight, hint, marked: true, runsCallbacks: true };
  if (when) rule.when = (args) => when(...args);
  const restore = replace(object as object, method, watched(rule));
  if (!restore) {
    throw new UsageError(
      `markBlocking(): ${quote(name)} is read-only, as the exports of an ES module are. Mark a method of an object or a class.`,
    );
  }
  syncBuiltinESMExports();
  return () => {
    // A wrapper that somebody has copied or wrapped stays, and must do nothing more.
    rule.when = () => false;
    restore();
    syncBuiltinESMExports();
  };
}
