// tRPC, with `createCaller` too. Every procedure is built from `t.procedure`, which gets a first middleware.
import { defineHook } from '../../hooks/hook';
import type { AnyFunction } from '../../patch/registry';
import { safely } from '../../support/notices';
import { requests } from '../request';
import { beginNamed, serveToEnd } from '../serve-to-end';

interface Call {
  path: string;
  next: () => Promise<unknown>;
}

interface Root {
  procedure: { use(middleware: typeof loopguard): Root['procedure'] };
}

const isRefusal = (result: unknown) => (result as { ok?: boolean } | undefined)?.ok === false;

function loopguard({ path, next }: Call): Promise<unknown> {
  // `concat` joins two procedures, each with this middleware.
  const outer = requests.current();
  if (outer?.name === `trpc ${path}` && outer.endedAt === undefined) return next();
  return serveToEnd(
    beginNamed('trpc', 'trpc', () => path),
    () => next(),
    isRefusal,
  );
}

const withMiddleware = (original: AnyFunction): AnyFunction =>
  function create(...args) {
    const root = Reflect.apply(original, this, args) as Root;
    safely('hooking tRPC', () => (root.procedure = root.procedure.use(loopguard)));
    return root;
  };

export const trpc = defineHook({
  name: '@trpc/server',
  esModules: 'entry',
  withoutIt: 'its procedures are not told apart as requests',
  onModule: ({ exports: { initTRPC } }, { wrap }) =>
    Boolean(initTRPC) && wrap(Object.getPrototypeOf(initTRPC), 'create', withMiddleware),
});
