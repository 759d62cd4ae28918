import type { BlockingRule } from '../catalogue/catalogue';
import { watchCall } from './watch-call';
import { guard } from '../scope/scope';
import { own } from '../support/privately';
import type { AnyFunction, Wrap } from '../patch/registry';

/** A spy that was there before us and answers by itself touches no disk. */
const isStubbed = (fn: AnyFunction) =>
  (fn as { getMockImplementation?: () => unknown }).getMockImplementation?.() !== undefined;

/** Wraps a function or a class so that its calls are seen while anything is guarded. */
export function watched(rule: BlockingRule): Wrap {
  return (original) => {
    const isSpy = '_isMockFunction' in original;
    const isIgnored = () => guard.watches === 0 || own.busy || (isSpy && isStubbed(original));

    function call(this: unknown, ...args: unknown[]): unknown {
      return isIgnored() ? Reflect.apply(original, this, args) : watchCall(rule, original, this, args);
    }

    function construct(this: AnyFunction, ...args: unknown[]): unknown {
      const target = this === wrapper ? original : this;
      const make = (...given: unknown[]): unknown => Reflect.construct(original, given, target);
      return isIgnored() ? make(...args) : watchCall(rule, make, undefined, args);
    }

    // It only passes its arguments on, so V8 need not allocate them.
    function wrapper(this: unknown, ...args: unknown[]): unknown {
      if (new.target !== undefined) return Reflect.apply(construct, new.target, args);
      return Reflect.apply(guard.watches === 0 ? original : call, this, args);
    }
    return wrapper;
  };
}
