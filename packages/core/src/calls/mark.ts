import { syncBuiltinESMExports } from 'node:module';
import type { BlockingRule } from '../catalogue/catalogue';
import { validateMarkOptions } from '../options/validate';
import { replace, type AnyFunction } from '../patch/registry';
import { overrideRule, withoutRule } from './library-function';
import { markExports } from './mark-exports';
import { noteMarked } from './marked';
import { watched } from './wrap';
import { UsageError } from '../support/errors';
import { withRealFs } from '../support/own-work';
import { quote } from '../support/text';
import type { MarkOptions } from '../model/public-types';

type Notice = (text: string) => void;

/** Gives the undos, or nothing when the method is read-only. */
function applyRule(
  object: object,
  method: PropertyKey,
  rule: BlockingRule,
  notice: Notice,
): (() => void)[] | undefined {
  const original = Reflect.get(object, method) as AnyFunction;
  const overridden = Object.hasOwn(object, method) ? overrideRule(original, rule) : undefined;
  if (overridden) return [overridden, noteMarked(original, String(method))];
  const restore = replace(object, method, (fn) => watched(rule)(withoutRule(fn)));
  if (!restore) return undefined;
  if (typeof method !== 'string') return [restore];
  const wrapper = Reflect.get(object, method) as AnyFunction;
  const inModules = withRealFs(() => markExports({ object, name: method, original, wrapper }, notice));
  return [restore, noteMarked(wrapper, method), ...inModules];
}

/** `notice` tells the user of calls that the mark will miss. */
export function markBlocking(
  object: unknown,
  method: PropertyKey,
  options: MarkOptions,
  notice: Notice,
): () => void {
  validateMarkOptions(options);
  const name = typeof method === 'symbol' ? (method.description ?? 'symbol') : String(method);
  if (Object(object) !== object || typeof Reflect.get(object as object, method) !== 'function') {
    throw new UsageError(`markBlocking(): ${quote(name)} is not a method of the object.`);
  }
  const {
    api = `custom.${name}`,
    weight = 10,
    hint = 'run it in a worker thread, or use its asynchronous form if it has one',
    when,
  } = options;
  const rule: BlockingRule = { api, weight, hint, marked: true, runsCallbacks: true };
  if (when) rule.when = (args) => when(...args);
  const undos = applyRule(object as object, method, rule, notice);
  if (!undos) {
    throw new UsageError(
      `markBlocking(): ${quote(name)} is read-only, as the exports of an ES module are. Mark a method of an object or a class.`,
    );
  }
  syncBuiltinESMExports();
  return () => {
    // A wrapper that somebody has copied or wrapped stays, and must do nothing more.
    rule.when = () => false;
    for (const undo of undos.splice(0)) undo();
    syncBuiltinESMExports();
  };
}
