// Sees the events of single emitters, such as one WebSocket, and leaves no property on them.
import type { EventEmitter } from 'node:events';
import { createHiddenField } from '../support/hidden-field';
import { emitWrapperOfClasses, isNodesOwnEvent } from './class-emit';

/** It calls `emit` to run the listeners. */
export type Around = (emit: () => boolean, event: string | symbol) => boolean;

const arounds = createHiddenField<Around>();

const wrapClassOf = emitWrapperOfClasses(
  (inner) =>
    function emit(...args) {
      const around = isNodesOwnEvent(args[0]) ? undefined : arounds.get(this);
      if (!around) return Reflect.apply(inner.emit, this, args);
      return around(() => Reflect.apply(inner.emit, this, args) as boolean, args[0] as string);
    },
);

export function aroundEvents(emitter: EventEmitter, around: Around): void {
  wrapClassOf(emitter);
  const earlier = arounds.get(emitter);
  arounds.set(emitter, earlier ? (emit, event) => earlier(() => around(emit, event), event) : around);
}
