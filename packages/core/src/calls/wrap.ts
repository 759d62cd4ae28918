import type { BlockingRule } from '../catalogue/catalogue';
import { reachedCalls } from './reached-calls';
import { keepingBusyTimeout } from './sqlite/busy-timeout';
import { watchCall } from './watch-call';
import { originOfCaller } from '../stack/caller';
import { asOwnWork, isOwnWork } from '../support/own-work';
import { isInCallback } from '../watch/callbacks';
import { openWatches } from '../watch/watches';
import type { AnyFunction, Wrap } from '../patch/registry';

/** A spy that was there before us and answers by itself touches no disk. */
const isStubbed = (fn: AnyFunction) =>
  (fn as { getMockImplementation?: () => unknown }).getMockImplementation?.() !== undefined;

/**
 * What Node or the runner calls is their own work, unless they were handed it. A bound function has no frame to
 * show that, so one that the user's code binds is given one. Stacks know `callBound` by its name.
 */
function bind(this: AnyFunction, ...given: [self: unknown, ...args: unknown[]]): AnyFunction {
  const bound = Function.prototype.bind.apply(this, given) as AnyFunction;
  if (isOwnWork || !['project', 'package'].includes(asOwnWork(() => originOfCaller(bind)))) return bound;
  return new Proxy(bound, {
    apply: function callBound(target, self, args) {
      return Reflect.apply(target, self, args);
    },
  });
}

/** Wraps a function or a class so that its calls are seen while anything is guarded. */
export function watched(rule: BlockingRule): Wrap {
  return (given) => {
    const isSpy = '_isMockFunction' in given;
    const isIgnored = () => openWatches === 0 || isOwnWork || isInCallback() || (isSpy && isStubbed(given));
    const original = rule.isQuery
      ? keepingBusyTimeout(given, rule.api.endsWith('.exec') ? 'script' : undefined)
      : given;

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
      if (reachedCalls && !isOwnWork && !(isSpy && isStubbed(given))) reachedCalls.note(rule, wrapper);
      if (new.target !== undefined) return Reflect.apply(construct, new.target, args);
      return Reflect.apply(openWatches === 0 ? original : call, this, args);
    }
    Reflect.defineProperty(wrapper, 'bind', { value: bind, writable: true, configurable: true });
    return wrapper;
  };
}
