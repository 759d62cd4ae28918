import type { EventEmitter } from 'node:events';

type Emit = (this: EventEmitter, event: string | symbol, ...args: unknown[]) => boolean;

/** Has `around` see each event of one emitter. It calls `emit` to run the listeners. */
export function aroundEvents(
  emitter: EventEmitter,
  around: (emit: () => boolean, event: string | symbol, args: unknown[]) => boolean,
): void {
  const own = Object.getOwnPropertyDescriptor(emitter, 'emit')?.value as Emit | undefined;
  const value: Emit = function (event, ...args) {
    // Looked up each time, since frameworks swap the prototype and tracers patch it.
    const emit = own ?? (Object.getPrototypeOf(emitter) as { emit: Emit }).emit;
    return around(emit.bind(this, event, ...args), event, args);
  };
  Reflect.defineProperty(emitter, 'emit', { value, writable: true, configurable: true });
}
