// Koa, with @koa/router or koa-router. They note what matched on the context, which Node's `req` does not lead to.
import { defineHook } from '../../hooks/hook';
import type { AnyFunction } from '../../patch/registry';
import { type Match } from './exchange';
import { exchangeOf } from './messages';
import { generalize, pathOfUrl } from './paths';

interface Layer {
  path: unknown;
  /** Empty for what `router.use` adds. */
  methods: string[];
  match(path: string): boolean;
}

interface Context {
  req: object;
  /** Every layer that the path matched, and the pattern of the one that ran last. */
  matched?: Layer[];
  _matchedRoute?: unknown;
  /** Set by koa-mount. */
  mountPath?: string;
}

/** koa-mount takes its prefix off the path while its application runs. */
function mountOf(layer: Layer, path: string): string {
  const starts = Array.from(`${path}/`.matchAll(/\//g), ({ index }) => index);
  return path.slice(0, starts.find((start) => layer.match(path.slice(start) || '/')) ?? 0);
}

function matchOf(context: Context, method: string, url: string): Match | undefined {
  const routes = Array.isArray(context.matched)
    ? context.matched.filter(({ methods }) => methods.length > 0)
    : [];
  const forMethod = routes.filter(({ methods }) => methods.includes(method));
  const layer = forMethod.find(({ path }) => path === context._matchedRoute) ?? forMethod.at(-1) ?? routes[0];
  if (!layer) return undefined;
  const mount = context.mountPath ? generalize(mountOf(layer, pathOfUrl(url))) : '';
  const own = String(layer.path);
  return { pattern: own === '/' || own === '' ? mount || '/' : mount + own };
}

const followingContexts = (original: AnyFunction): AnyFunction =>
  function createContext(...args) {
    const context = Reflect.apply(original, this, args) as Context;
    const exchange = exchangeOf(args[0]);
    if (exchange) {
      // Koa may serve as a middleware of another framework.
      const outer = exchange.routing;
      exchange.routing = { match: () => matchOf(context, exchange.method, exchange.url) ?? outer?.match() };
    }
    return context;
  };

export const koa = defineHook({
  name: 'koa',
  withoutIt: 'its routes are shown as plain paths',
  onModule({ exports }, { wrap }) {
    const Koa = (exports.default ?? exports) as { prototype?: object };
    return wrap(Koa.prototype, 'createContext', followingContexts);
  },
});
