// Hono, with `app.request` too. Every request goes through `fetch`, which each instance has a copy of.
import { defineHook, type HookTools } from '../../hooks/hook';
import { replaceOnce, type AnyFunction } from '../../patch/registry';
import { safely } from '../../support/notices';
import { requests } from '../request';
import { serveToEnd } from '../serve-to-end';
import { currentExchange, Exchange, isRefusal, type Match, type Routing } from './exchange';
import { exchangeOf } from './messages';
import { pathOfUrl } from './paths';

interface Route {
  method: string;
  path: string;
  /** A sub-application with its own `onError` wraps its handlers, and keeps each under this key. */
  handler: { length: number; __COMPOSED_HANDLER?: Route['handler'] };
}

interface App {
  getPath(incoming: unknown, options: { env: unknown }): string;
  router: { match(method: string, path: string): [[[unknown, Route], unknown][]] };
}

type Incoming = { method: string; url: string };
type Class = (new (...args: unknown[]) => App) & { prototype?: object };

const argumentsOf = (handler: Route['handler']): number =>
  handler.__COMPOSED_HANDLER ? argumentsOf(handler.__COMPOSED_HANDLER) : handler.length;

/** Of the routes that match, in their order, the one that is most likely to answer. Middleware takes `next`. */
function answeringRoute(routes: Route[]): Route | undefined {
  const isWildcard = ({ path }: Route) => path.endsWith('*');
  const isLast = ({ handler }: Route) => argumentsOf(handler) < 2;
  return (
    routes.find((route) => (isWildcard(route) ? argumentsOf(route.handler) === 1 : isLast(route))) ??
    routes.findLast((route) => !isWildcard(route)) ??
    routes.findLast((route) => route.method !== 'ALL' || isLast(route))
  );
}

class HonoRouting implements Routing {
  constructor(
    readonly app: App,
    readonly method: string,
    readonly path: string,
  ) {}

  match(): Match | undefined {
    const [matches] = this.app.router.match(this.method === 'HEAD' ? 'GET' : this.method, this.path);
    const route = answeringRoute(matches.map(([[, each]]) => each));
    return route && { pattern: route.path };
  }
}

/** The request from a socket that an adapter such as @hono/node-server is handing to Hono, if this is one. */
function adaptedExchange({ method, url }: Incoming, env: unknown): Exchange | undefined {
  const outer = currentExchange();
  if (!outer?.request.isFromSocket || outer.routing instanceof HonoRouting) return undefined;
  const isGiven = exchangeOf((env as { incoming?: unknown } | undefined)?.incoming) === outer;
  return isGiven || (outer.method === method && pathOfUrl(outer.url) === pathOfUrl(url)) ? outer : undefined;
}

function follow(app: App): App {
  const followingRequests = (original: AnyFunction): AnyFunction =>
    function fetch(...args) {
      const [incoming, env] = args as [Incoming | undefined, unknown];
      const own = safely("following Hono's routes", () => {
        if (!requests.isFollowing() || !incoming?.url) return undefined;
        const routing = new HonoRouting(app, incoming.method, app.getPath(incoming, { env }));
        const adapted = adaptedExchange(incoming, env);
        const exchange = adapted ?? new Exchange(incoming.method, incoming.url, false);
        exchange.routing = routing;
        return adapted ? undefined : exchange;
      });
      return serveToEnd(own?.request, () => Reflect.apply(original, this, args), isRefusal);
    };
  replaceOnce(app, 'fetch', followingRequests);
  return app;
}

const isBase = (value: unknown): value is Class =>
  typeof value === 'function' &&
  ['basePath', 'route'].every((key) => Object.hasOwn((value as Class).prototype ?? {}, key));

/** What has been put between a class and its base. */
const standIns = new WeakSet<object>();

/** An ES module's exports cannot always be replaced, so the hook goes between a class and its base. */
function hookClass(exported: unknown, tools: HookTools): boolean {
  let App = exported;
  while (typeof App === 'function' && !isBase(Object.getPrototypeOf(App))) App = Object.getPrototypeOf(App);
  if (typeof App !== 'function') return false;
  const Base = Object.getPrototypeOf(App) as Class;
  if (standIns.has(Base)) return true;
  const standIn = new Proxy(Base, {
    construct: (target, args, made) => follow(Reflect.construct(target, args, made) as App),
  });
  standIns.add(standIn);
  Reflect.setPrototypeOf(App, standIn);
  tools.add(App, Reflect.setPrototypeOf.bind(undefined, App, Base));
  return tools.wrap(
    Base.prototype,
    'basePath',
    (original) =>
      function (...args) {
        return follow(Reflect.apply(original, this, args) as App);
      },
  );
}

export const hono = defineHook({
  name: 'hono',
  packages: ['hono', '@hono/zod-openapi'],
  esModules: 'entry',
  withoutIt: 'its routes are shown as plain paths, and app.request() serves no request',
  onModule: ({ exports }, tools) => hookClass(exports.OpenAPIHono ?? exports.Hono, tools),
});
