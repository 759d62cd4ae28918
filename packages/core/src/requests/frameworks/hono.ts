// Hono, with `app.request` too. Every request goes through `fetch`, which each instance has a copy of.
import { replaceOnce } from '../../patch/registry';
import { isThenable } from '../../support/thenable';
import { beginRequest, currentRequest, endRequest, isFollowing, serve, type Request } from '../request';

interface Route {
  method: string;
  path: string;
  handler: (...args: unknown[]) => unknown;
}

interface App {
  getPath(incoming: unknown, options: { env: unknown }): string;
  router: { match(method: string, path: string): [[[unknown, Route], unknown][]] };
}

type Class = (new (...args: unknown[]) => App) & { prototype?: object };

function patternOf(app: App, method: string, path: string): string | undefined {
  const routes = app.router.match(method === 'HEAD' ? 'GET' : method, path)[0].map(([[, route]]) => route);
  // Middleware is for all methods, and takes `next`.
  return routes.find((route) => route.method !== 'ALL' || route.handler.length < 2)?.path;
}

const dispatched = new WeakSet<Request>();

function follow(app: App): App {
  replaceOnce(
    app,
    'fetch',
    (original) =>
      function (...args) {
        const [incoming, env] = args as [{ method: string; url: string } | undefined, unknown];
        if (!isFollowing() || !incoming?.url) return original.apply(this, args);
        // Under @hono/node-server the request is known already.
        const outer = currentRequest();
        const isSame = outer && !outer.injected && !dispatched.has(outer) && outer.endedAt === undefined;
        const request = isSame ? outer : beginRequest(incoming.method, incoming.url, true);
        dispatched.add(request);
        const pattern = patternOf(app, incoming.method, app.getPath(incoming, { env }));
        if (pattern !== undefined) request.pattern = pattern;
        const result = serve(request, () => original.apply(this, args));
        if (isSame) return result;
        if (!isThenable(result)) return (endRequest(request, result), result);
        let response: unknown;
        return (result as Promise<unknown>)
          .then((value) => (response = value))
          .finally(() => endRequest(request, response));
      },
  );
  return app;
}

const isBase = (value: unknown): value is Class =>
  typeof value === 'function' &&
  ['basePath', 'mount', 'route'].every((key) => Object.hasOwn((value as Class).prototype ?? {}, key));

const followed = new WeakSet<object>();

/** An ES module's exports cannot be replaced, so the hook goes between a class and its base. */
export function followHono(exports: unknown): void {
  for (const [name, exported] of Object.entries(Object(exports) as object)) {
    let App: unknown = /Hono$/.test(name) ? exported : undefined;
    while (typeof App === 'function' && !isBase(Object.getPrototypeOf(App))) App = Object.getPrototypeOf(App);
    if (typeof App !== 'function' || followed.has(App)) continue;
    followed.add(App);
    const Base = Object.getPrototypeOf(App) as Class;
    const construct = (target: Class, args: unknown[], made: object) =>
      follow(Reflect.construct(target, args, made as Class));
    Reflect.setPrototypeOf(App, new Proxy(Base, { construct }));
    replaceOnce(
      Base.prototype,
      'basePath',
      (original) =>
        function (...args) {
          return follow(original.apply(this, args) as App);
        },
    );
  }
}
