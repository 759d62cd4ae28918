// The changes that one hook has made, so that they can be undone.
import { isWrapper, replace, type Wrap } from '../patch/registry';

export function createPatches() {
  // Both are weak, since a test's sandbox has its own copy of a package, and must stay collectable.
  const undos = new WeakMap<object, (() => void)[]>();
  let owners: WeakRef<object>[] = [];

  /** Notes how to undo a change to `owner`. */
  function add(owner: object, undo: () => void): void {
    if (undos.get(owner)?.push(undo)) return;
    undos.set(owner, [undo]);
    if (owners.length % 100 === 99) owners = owners.filter((each) => each.deref());
    owners.push(new WeakRef(owner));
  }

  return {
    add,

    /** Wraps `owner[key]`, unless it is wrapped already. Gives false if there is no such function, or it is read-only. */
    wrap: (owner: unknown, key: string, wrap: Wrap): boolean => {
      if (Object(owner) !== owner) return false;
      if (isWrapper(Reflect.get(owner as object, key))) return true;
      const undo = replace(owner as object, key, wrap);
      if (undo) add(owner as object, undo);
      return undo !== undefined;
    },

    undoAll(): void {
      for (const owner of owners.splice(0).reverse()) {
        const object = owner.deref();
        if (!object) continue;
        for (const undo of undos.get(object)!.reverse()) undo();
        undos.delete(object);
      }
    },
  };
}

export type Patches = ReturnType<typeof createPatches>;
