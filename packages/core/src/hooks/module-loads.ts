// Tells listeners of the modules that a project loads, whichever loader evaluates them.
import { manifestIn, packageFolderOf } from '../patch/manifests';
import { isNamespace, withWritableView } from '../patch/writable-view';
import { safely } from '../support/notices';
import { packageOf, pathOfScript, slashed } from '../support/paths';

export interface LoadedFile {
  /** What an ES module exports can be replaced here too. */
  exports: Record<string, unknown>;
  /** Its path inside its package, or the whole path of a file of the project. With forward slashes. */
  file: string;
  /** The name and the folder of its package. */
  package?: { name: string; folder: string };
}

/** Called once the module has been evaluated, before its importer goes on, and perhaps again. */
type Listener = (module: LoadedFile) => void;

/** The name of a package, or a pattern for the paths of the project's own files. */
export type Wanted = string | RegExp;

const stemOf = (name: string) => name.slice(name.indexOf('/') + 1);

/** Compilers give each export a getter that nobody can replace. */
const hasFixedExports = (exports: object) =>
  Object.values(Object.getOwnPropertyDescriptors(exports)).some((each) => each.get && !each.configurable);

export function createModuleLoads() {
  let listeners: { wanted: Wanted; listener: Listener }[] = [];
  /** Matches the paths that may be wanted, so that other modules cost one test. */
  let candidates: RegExp | undefined;

  const allWanted = () => listeners.map(({ wanted }) => wanted);
  const isWanted = (name: string | undefined) => listeners.some(({ wanted }) => wanted === name);

  function compileCandidates(): RegExp {
    const stems = allWanted().flatMap((wanted) => (typeof wanted === 'string' ? stemOf(wanted) : []));
    const patterns = allWanted().flatMap((wanted) => (typeof wanted === 'string' ? [] : wanted.source));
    const inPackage = String.raw`node_modules/(?:@[^/]+/)?[^/]*?(?:${stems.join('|')})`;
    return new RegExp([inPackage, ...patterns].join('|'));
  }

  /** Takes a path or a URL. Gives nothing for a module that nobody listens for. */
  function locate(script: string): Omit<LoadedFile, 'exports'> | undefined {
    if (!(candidates ??= compileCandidates()).test(slashed(script))) return undefined;
    const path = slashed(pathOfScript(script));
    const found = packageOf(path);
    if (!found) return { file: path };
    const folder = packageFolderOf(script)!;
    // A package that is installed under an alias, such as `bcryptjs2`, goes by the name in its manifest.
    const name = isWanted(found.name) ? found.name : manifestIn(folder)?.name;
    return isWanted(name) ? { file: found.file, package: { name: name!, folder } } : undefined;
  }

  function announce(script: string, exports: unknown): unknown {
    const place = locate(script);
    if (!place) return exports;
    const interested = listeners.filter(({ wanted }) =>
      typeof wanted === 'string' ? wanted === place.package?.name : !place.package && wanted.test(place.file),
    );
    function tell(given: unknown): void {
      for (const { listener } of interested) listener({ ...place!, exports: Object(given) as never });
    }
    if (isNamespace(exports) || (!place.package && hasFixedExports(Object(exports) as object)))
      return withWritableView(exports as object, tell);
    tell(exports);
    return exports;
  }

  return {
    /** Gives the function that stops listening. */
    listen(wanted: Wanted, listener: Listener): () => void {
      const entry = { wanted, listener };
      listeners = [...listeners, entry];
      candidates = undefined;
      return () => void (listeners = listeners.filter((other) => other !== entry));
    },
    /** Whether `loaded` has something to do for this path or URL. */
    isAwaited: (script: string): boolean => safely('looking at a module', () => locate(script)) !== undefined,
    /** The package that holds a script, if it is one with a listener. */
    packageNameOf: (script: string): string | undefined => locate(script)?.package?.name,
    /** For a loader that has evaluated a module. Gives the exports that its importers should get. */
    loaded: (script: string, exports: unknown): unknown =>
      safely('looking at a module', () => announce(script, exports)) ?? exports,
  };
}

export type ModuleLoads = ReturnType<typeof createModuleLoads>;

export const moduleLoads = createModuleLoads();
