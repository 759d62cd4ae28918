// What the running code belongs to. It follows the code through awaits, timers and callbacks.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createSignal } from '../support/signal';

/** One fact about the running code, such as its test or its request. */
export interface ContextSlot<Value> {
  readonly get: () => Value | undefined;
  /** Gives `work`, and what it starts, this value. */
  run<T>(value: Value | undefined, work: () => T): T;
  /** Gives the rest of the running callback, and what it starts, this value. */
  readonly enter: (value: Value | undefined) => void;
  /** The fact is of no interest until the next `run` or `enter`. Work that was started earlier may bring its value back. */
  release(): void;
}

/** Following code slows every promise on Node 20, so it is done only while some slot is in use. */
export function createContext() {
  const storage = new AsyncLocalStorage<unknown[]>();
  const change = createSignal();
  let slots = 0;
  let slotsInUse = 0;

  function addSlot<Value>(): ContextSlot<Value> {
    const index = slots++;
    let isInUse = false;

    function storeWith(value: Value | undefined): unknown[] {
      if (!isInUse) slotsInUse++;
      isInUse = true;
      const store = storage.getStore()?.slice() ?? new Array<unknown>(slots);
      store[index] = value;
      return store;
    }

    return {
      get: () => (isInUse ? (storage.getStore()?.[index] as Value | undefined) : undefined),
      run(value, work) {
        if (!change.hasListeners()) return storage.run(storeWith(value), work);
        try {
          return storage.run(storeWith(value), () => (change.emit(), work()));
        } finally {
          change.emit();
        }
      },
      enter(value) {
        storage.enterWith(storeWith(value));
        change.emit();
      },
      release() {
        if (!isInUse) return;
        isInUse = false;
        if (--slotsInUse === 0) storage.disable();
        change.emit();
      },
    };
  }

  return {
    addSlot,
    isOn: (): boolean => slotsInUse > 0,
    /** Told when a value changes within the running callback. */
    onChange: change.listen,
  };
}

export type Context = ReturnType<typeof createContext>;

export const context = createContext();
