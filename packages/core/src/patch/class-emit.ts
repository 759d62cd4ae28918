// Wraps `emit` on the class of an emitter, so that the emitter itself stays as it is.
import type { EventEmitter } from 'node:events';
import { replaceEmit, type WrapEmit } from './registry';

/** Every stream or emitter inherits from these, so they are left alone. */
const COMMON_BASES = /^(Object|EventEmitter|Stream|Readable|Writable|Duplex|OutgoingMessage)$/;

/** Node emits these for itself, so a wrapper need not even look at their emitter. */
export const isNodesOwnEvent = (event: unknown): boolean =>
  event === 'socket' || event === 'resume' || event === 'newListener';

/** The most basic class of its kind, since Express gives `req` another subclass of that. */
function baseOf(prototype: object): object {
  const parent = Reflect.getPrototypeOf(prototype);
  return !parent || COMMON_BASES.test(parent.constructor.name) ? prototype : baseOf(parent);
}

/** Gives a function that puts this wrapper on an emitter's class, once for each class. */
export function emitWrapperOfClasses(wrap: WrapEmit): (emitter: EventEmitter) => void {
  const prepared = new WeakSet<object>();
  let firstWrapper: unknown;
  return (emitter) => {
    // Nearly every emitter is of the same class as the first, and this is the quickest way to tell.
    if (emitter.emit === firstWrapper) return;
    const prototype = Reflect.getPrototypeOf(emitter)!;
    if (prepared.has(prototype)) return;
    const base = baseOf(prototype);
    if (!prepared.has(base) && replaceEmit(base, wrap)) firstWrapper ??= Reflect.get(base, 'emit');
    prepared.add(base).add(prototype);
  };
}
