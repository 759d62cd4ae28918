export interface Signal<Args extends unknown[] = []> {
  /** Gives the function that stops listening. */
  listen: (listener: (...args: Args) => void) => () => void;
  emit: (...args: Args) => void;
  hasListeners: () => boolean;
}

/** The module that makes one keeps `emit`, and exports `listen`. */
export function createSignal<Args extends unknown[] = []>(): Signal<Args> {
  // Replaced and never changed, so that a listener may stop listening while it is told.
  let listeners: ((...args: Args) => void)[] = [];
  return {
    listen(listener) {
      listeners = [...listeners, listener];
      return () => void (listeners = listeners.filter((other) => other !== listener));
    },
    emit(...args) {
      for (const listener of listeners) listener(...args);
    },
    hasListeners: () => listeners.length > 0,
  };
}
