// Sees the events of single emitters, such as one `req`, and leaves no property on them: `emit` is wrapped once, on their class.
import type { EventEmitter } from 'node:events';
import { createHiddenField } from '../support/hidden-field';
import { replaceEmit } from './registry';

/** It calls `emit` to run the listeners. */
export type Around = (emit: () => boolean, event: string | symbol, emitter: EventEmitter) => boolean;

/** Every stream or emitter inherits from these, so they are left alone. */
const COMMON_BASES = /^(Object|EventEmitter|Stream|Readable|Writable|Duplex|OutgoingMessage)$/;

/** Each `req` of Express has a hidden class of its own, so that any look at it is slow. Node emits these for itself. */
const isInternal = (event: unknown) => event === 'socket' || event === 'resume' || event === 'newListener';

const arounds = createHiddenField<Around>();
const prepared = new WeakSet<object>();

/** The most basic class of its kind, since Express gives `req` another subclass of that. */
function baseOf(prototype: object): object {
  const parent = Reflect.getPrototypeOf(prototype);
  return !parent || COMMON_BASES.test(parent.constructor.name) ? prototype : baseOf(parent);
}

function prepare(prototype: object): void {
  const base = baseOf(prototype);
  if (!prepared.has(base)) {
    replaceEmit(
      base,
      (original) =>
        function emit(...args) {
          const around = isInternal(args[0]) ? undefined : arounds.get(this);
          if (!around) return Reflect.apply(original, this, args);
          const run = () => Reflect.apply(original, this, args) as boolean;
          return around(run, args[0] as string, this as EventEmitter);
        },
    );
  }
  prepared.add(base).add(prototype);
}

export function aroundEvents(emitter: EventEmitter, around: Around): void {
  const prototype = Reflect.getPrototypeOf(emitter)!;
  if (!prepared.has(prototype)) prepare(prototype);
  const earlier = arounds.get(emitter);
  arounds.set(
    emitter,
    earlier ? (emit, event) => earlier(() => around(emit, event, emitter), event, emitter) : around,
  );
}
