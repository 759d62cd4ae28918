// Jest's native ESM and Vitest's vm pools evaluate ES modules with `vm.SourceTextModule`.
import vm from 'node:vm';
import { replaceOnce } from '../patch/registry';
import { safely } from '../support/notices';
import { rebindChanges, withLastLine, type Rebind } from './last-line';
import { moduleLoads } from './module-loads';

interface Options {
  identifier?: string;
  initializeImportMeta?: (meta: object, module: { namespace: Record<string, unknown> }) => void;
}

const ANNOUNCE = 'loopguardLoaded';

function withAnnouncer(options: Options): Options {
  const initializeImportMeta: Options['initializeImportMeta'] = (meta, module) => {
    options.initializeImportMeta?.(meta, module);
    function announce(rebind: Rebind): void {
      const { namespace } = module;
      const view = moduleLoads.loaded(options.identifier!, namespace);
      safely('hooking an ES module', () => rebindChanges(namespace, view, rebind));
    }
    Reflect.defineProperty(meta, ANNOUNCE, { value: announce });
  };
  // Any cached code was compiled from the text before we added our line, so it is dropped.
  return { ...options, initializeImportMeta, cachedData: undefined } as Options;
}

/** Does nothing unless Node runs with `--experimental-vm-modules`. */
export function watchVmModules(): void {
  replaceOnce(
    vm,
    'SourceTextModule',
    (original) =>
      function SourceTextModule(...args) {
        const [code, options] = args as [unknown, Options | undefined];
        const isAwaited = typeof code === 'string' && moduleLoads.isAwaited(options?.identifier ?? '');
        const given = isAwaited
          ? [withLastLine(code, (rebind) => `import.meta.${ANNOUNCE}(${rebind});`), withAnnouncer(options!)]
          : args;
        return Reflect.construct(original, given, new.target) as unknown;
      },
  );
}
