// Jest's native ESM and Vitest's vm pools evaluate ES modules with `vm.SourceTextModule`, a whole graph at a time.
// So a module has to say itself that it has run, in a line added at its end. Only there can an export be rebound.
import vm from 'node:vm';
import { replaceOnce } from './registry';

type Namespace = Record<string, unknown>;
type Rebind = (name: string, value: unknown) => void;

interface Options {
  identifier?: string;
  initializeImportMeta?: (meta: object, module: { namespace: Namespace }) => void;
}

interface Listener {
  isAwaited: (script: string) => boolean;
  /** Gives the exports that importers should get. */
  loaded: (script: string, exports: unknown) => unknown;
}

const HOOK = 'loopguardLoaded';

function withLastLine(code: string): string {
  const functions = [...code.matchAll(/^export (?:async )?function ([\w$]+)/gm)].map(([, name]) => name!);
  const cases = functions.map((name) => `if (name$ === '${name}') ${name} = value$;`);
  return `${code}\n;import.meta.${HOOK}((name$, value$) => { ${cases.join(' ')} });`;
}

function withHook(options: Options, { loaded }: Listener): Options {
  const initializeImportMeta: Options['initializeImportMeta'] = (meta, module) => {
    options.initializeImportMeta?.(meta, module);
    function announce(rebind: Rebind): void {
      const { namespace } = module;
      const exports = loaded(options.identifier!, namespace) as Namespace;
      if (exports === namespace) return;
      for (const name of Object.keys(exports))
        if (exports[name] !== namespace[name]) rebind(name, exports[name]);
    }
    Reflect.defineProperty(meta, HOOK, { value: announce });
  };
  // Compiled code is of the text without the line.
  return { ...options, initializeImportMeta, cachedData: undefined } as Options;
}

/** Does nothing unless Node runs with `--experimental-vm-modules`. */
export function watchVmModules(listener: Listener): void {
  replaceOnce(
    vm,
    'SourceTextModule',
    (original) =>
      function SourceTextModule(...args) {
        const [code, options] = args as [unknown, Options | undefined];
        const isAwaited = typeof code === 'string' && listener.isAwaited(options?.identifier ?? '');
        const given = isAwaited ? [withLastLine(code), withHook(options!, listener)] : args;
        return Reflect.construct(original, given, new.target) as unknown;
      },
  );
}
