import type { BlockingRule } from '../catalogue/catalogue';
import { watchCall } from '../detect/call';
import { guard } from '../scope/scope';
import { own } from '../support/privately';
import type { AnyFunction, Wrap } from './registry';

/** A spy that was there before us and answers by itself touches no disk. */
const isStubbed = (fn: AnyFunction) =>
  (fn as { getMockImplementation?: () => unknown }).getMockImplementation?.() !== undefined;

/** Wraps a function or a class so that its calls are seen while anything is guarded. */
export function watched(rule: BlockingRule): Wrap {
  return (original) => {
    const isSpy = '_isMockFunction' in original;
    return function wrapper(this: unknown, ...args: unknown[]): unknown {
      const ignored = guard.watches === 0 || own.busy || (isSpy && isStubbed(original));
      if (new.target === undefined) {
        return ignored ? Reflect.apply(original, this, args) : watchCall(rule, original, this, args);
      }
      const target = new.target === wrapper ? original : new.target;
      const construct = (...given: unknown[]): unknown => Reflect.construct(original, given, target);
      return ignored ? construct(...args) : watchCall(rule, construct, undefined, args);
    };
  };
}
