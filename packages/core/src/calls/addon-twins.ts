// In an addon that no rule names, `xSync` or `x_sync` beside an `x` is taken to block.
import { twinRule } from '../catalogue/libraries';
import { announceRequiredModules } from '../hooks/loaders';
import { moduleLoads } from '../hooks/module-loads';
import { replace, replaceOnce, type AnyFunction, type Wrap } from '../patch/registry';
import { withWritableView } from '../patch/writable-view';
import { findTwins, twinsIn, type Twin } from './find-twins';
import { libraryWrapper } from './library-function';
import { isMarked } from './marked';
import { watched } from './wrap';

/** The package's own `xSync` that is running. The native call beneath goes by its name. */
let written: { library: string; holder: object; name: string } | undefined;
/** The name that a wrapper gives its calls. */
const names = new WeakMap<object, string>();
const libraries = new Set<string>();

const underWrittenName =
  (library: string, key: string): Wrap =>
  (original) => {
    const byName = new Map<string, AnyFunction>();
    return function (...args) {
      const outer = written?.library === library ? written : undefined;
      if (outer && isMarked(outer.holder, outer.name)) return original.apply(this, args);
      const name = outer?.name ?? key;
      if (!byName.has(name)) byName.set(name, watched(twinRule(library, name))(original));
      return byName.get(name)!.apply(this, args);
    };
  };

const naming =
  (library: string, [holder, name]: Twin): Wrap =>
  (original) =>
    function (...args) {
      const enclosing = written;
      if (written?.library !== library) written = { library, holder, name };
      try {
        return original.apply(this, args);
      } finally {
        written = enclosing;
      }
    };

/** A package may put its own function before the addon's, or export that under a second name. */
function followNames(library: string): void {
  if (libraries.has(library)) return;
  libraries.add(library);
  moduleLoads.listen(library, ({ exports }) => {
    for (const [holder, key] of twinsIn(exports)) {
      if (names.get(Reflect.get(holder, key) as object) === key) continue;
      if (replace(holder, key, naming(library, [holder, key])))
        names.set(Reflect.get(holder, key) as object, key);
    }
  });
  announceRequiredModules();
}

/** Gives the exports that the addon's importers should get: a stand-in, if it has made those functions read-only. */
export function watchTwins(library: string, exports: object): object {
  const twins = findTwins(exports);
  if (twins.length === 0) return exports;
  const wrap = ([holder, key]: Twin) => {
    replaceOnce(holder, key, libraryWrapper(underWrittenName(library, key)));
    const fn = Reflect.get(holder, key) as object;
    if (!names.has(fn)) names.set(fn, key);
  };
  twins.forEach(wrap);
  followNames(library);
  return typeof exports === 'function'
    ? exports
    : withWritableView(exports, (view) => twinsIn(view).forEach(wrap));
}
