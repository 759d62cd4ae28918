// Few test files use crypto or zlib, and loading them only to wrap them would cost each worker several milliseconds.
// Node pushes the name of a built-in onto `process.moduleLoadList` once it has run, before anyone gets its exports.

const getBuiltinModule = process.getBuiltinModule.bind(process);
const list = (process as { moduleLoadList?: unknown[] }).moduleLoadList ?? [];
const entryOf = (name: string) => `NativeModule ${name}`;
const waiting = new Map<unknown, () => void>();

/** The list is undocumented, so it has to announce this one-line module before it is trusted. */
const PROBE = 'path/win32';
let isAnnouncing: boolean | undefined;

function listen(): boolean {
  if (!list.includes(entryOf('fs'))) return false;
  // A push assigns an index that the list lacks, which reaches its prototype.
  const trap = new Proxy(Object.getPrototypeOf(list) as object, {
    set(target, key, entry, receiver) {
      const isSet = Reflect.set(target, key, entry, receiver);
      const listener = waiting.get(entry);
      waiting.delete(entry);
      listener?.();
      return isSet;
    },
  });
  Reflect.setPrototypeOf(list, trap);
  let heard = false;
  waiting.set(entryOf(PROBE), () => (heard = true));
  getBuiltinModule(PROBE);
  return heard;
}

/** Whether a built-in is still to be loaded, and `onLoad` will be told of it. */
export function loadsLater(name: string): boolean {
  return name !== 'process' && !list.includes(entryOf(name)) && (isAnnouncing ??= listen());
}

/** Calls `listener` with a built-in as soon as that is loaded, which may be now. */
export function whenLoaded(name: string, listener: (exports: object) => void): void {
  if (loadsLater(name)) onLoad(name, listener);
  else listener(getBuiltinModule(`node:${name}`)!);
}

/** `listener` must load no other built-in: the push in progress would drop its entry. */
export function onLoad(name: string, listener: (exports: object) => void): void {
  waiting.set(entryOf(name), () => listener(getBuiltinModule(`node:${name}`)!));
}
