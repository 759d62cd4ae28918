// Which calls of a function are calls of one of Node's own functions, as far as the source can tell.
import { ANY_NAME, COMPUTED, indexFile, placeAt, type FileIndex } from '@loopguard/core';
import { SOURCE, textOf } from './project-files';

const NODE_API = /^(?:fs|zlib|crypto|child_process)\.(\w+Sync)$/;

const isNodeName = (name: string) =>
  ['fs', 'zlib', 'crypto', 'child_process'].some((id) => name in process.getBuiltinModule(id)!);

/**
 * Gives the function that lists the calls of `api` in one function of a file. It gives nothing when others may be such
 * calls too: the project has a second name for it, or a callee is computed, or is a package's `…Sync`, which may be
 * Node's own under a new name. `projectFiles` gives nothing when there are too many to look through.
 */
export function directCalls(projectFiles: () => string[] | undefined) {
  const indexes = new Map<string, FileIndex | undefined>();
  const handedOn = new Map<string, boolean>();

  function indexOf(file: string): FileIndex | undefined {
    if (!indexes.has(file)) indexes.set(file, indexFile(file));
    return indexes.get(file);
  }

  function handsOn(file: string, name: string): boolean {
    if (!SOURCE.test(file) || /\.d\.[cm]?ts$/.test(file)) return false;
    // Parsing is slow, and most files have neither the name nor the end of a computed one.
    if (!new RegExp(`${name}|['"\`}]Sync['"\`]`).test(textOf(file))) return false;
    const names = indexOf(file)?.handedOn;
    return !names || names.has(name) || names.has(ANY_NAME);
  }

  function isHandedOn(name: string): boolean {
    if (!handedOn.has(name)) handedOn.set(name, projectFiles()?.some((file) => handsOn(file, name)) ?? true);
    return handedOn.get(name)!;
  }

  return (api: string, file: string, inFunction: string): string[] | undefined => {
    const name = NODE_API.exec(api)?.[1];
    const index = name && indexOf(file);
    if (!name || !index || handsOn(file, name) || isHandedOn(name)) return undefined;
    const direct: string[] = [];
    for (const call of index.calls.filter((each) => each.function === inFunction)) {
      // Code that is given `fs` as an argument has no import of it, so the written name counts too.
      const names = [call.origin?.path.at(-1), call.name].filter((each) => each !== undefined);
      const text = names.includes(name) ? placeAt(file, call.line, call.column)?.call : undefined;
      if (text !== undefined) direct.push(text);
      else if (
        names.some(
          (each) => each === name || each === COMPUTED || (each.endsWith('Sync') && !isNodeName(each)),
        )
      )
        return undefined;
    }
    return direct;
  };
}
