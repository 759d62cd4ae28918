// A marked function that a module exports may be reached by other ways than the object that the user gave.
import { loadedModules, type LoadedModule } from '../patch/loaded-modules';
import { isNamespace, withWritableView } from '../patch/writable-view';
import { replace, type AnyFunction } from '../patch/registry';
import { captureStack } from '../stack/capture';
import { describeScript } from '../stack/frame';
import { slashed } from '../support/paths';
import { findNamedImport, type Exporter } from './named-imports';

export interface Marked {
  object: object;
  name: string;
  original: AnyFunction;
  wrapper: AnyFunction;
}

function exportOf({ exports, loaded }: LoadedModule, name: string): unknown {
  try {
    // Node warns of reading what a module that is still loading lacks.
    return loaded && Object(exports) === exports ? Reflect.get(exports as object, name) : undefined;
  } catch {
    // A mocked module refuses names that it lacks.
    return undefined;
  }
}

/** Node's own modules that are this object, of those that have been loaded. */
function builtInsThatAre(object: object): Exporter[] {
  const { builtinModules } = process.getBuiltinModule('node:module');
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  return builtinModules
    .filter(
      (name) => moduleLoadList.includes(`NativeModule ${name}`) && process.getBuiltinModule(name) === object,
    )
    .map((file) => ({ file, isFixed: false }));
}

/** Nothing lists the ES modules that Node loads itself. So a caller is taken for one if no other loader has its file. */
function isCalledFromNativeModule(modules: LoadedModule[]): boolean {
  const caller = captureStack(markExports)
    ?.map((site) => describeScript(site.getScriptNameOrSourceURL() ?? '', process.cwd()))
    .find(({ origin }) => origin === 'project');
  return caller !== undefined && !modules.some(({ file }) => slashed(file) === slashed(caller.path));
}

/** Marks the function in every module that exports it too, and says where a copy stays unmarked. Gives the undos. */
export function markExports(
  { object, name, original, wrapper }: Marked,
  notice: (text: string) => void,
): (() => void)[] {
  const modules = loadedModules();
  const undos: (() => void)[] = [];
  const mark = (exports: object) => {
    const undo = replace(exports, name, () => wrapper);
    if (undo) undos.push(undo);
    return undo !== undefined;
  };
  const fromModules = modules.flatMap((module): Exporter[] => {
    const { file, exports } = module;
    const exported = exportOf(module, name);
    if (exported !== original && exported !== wrapper) return [];
    const isFixed = exported === original && !mark(exports as object);
    if (isFixed && isNamespace(exports)) module.replaceExports?.(withWritableView(exports, mark));
    return [{ file, isFixed }];
  });
  const exporters = [...fromModules, ...builtInsThatAre(object)];
  if (exporters.length === 0) return undos;

  const importer = findNamedImport(name, exporters, modules);
  if (importer) {
    notice(
      `markBlocking(): ${importer} has already imported "${name}" by name, so its calls are not seen. ` +
        'Mark the function in a set-up file, before that module loads.',
    );
  } else if (fromModules.length > 0 && isCalledFromNativeModule(modules)) {
    notice(
      `markBlocking(): calls of "${name}" are not seen in an ES module that imports it by name. ` +
        "Call it as a method of the module's default export.",
    );
  }
  return undos;
}
