// Express 4 and 5, and so Nest's default adapter. Each middleware, mount and route is a layer, and all go through one method.
import { defineHook, type HookTools } from '../../hooks/hook';
import type { AnyFunction } from '../../patch/registry';
import { notices } from '../../support/notices';
import { requests } from '../request';
import { matchUnrouted, type Match, type Routing } from './exchange';
import { exchangeOf } from './messages';
import { isFixedText, mountPaths, mountPatternOf, type Layer } from './express-mounts';
import { pathOfUrl, withParameterNames } from './paths';
import { onFirstRequest } from './servers';

interface Message {
  url: string;
  originalUrl?: string;
  baseUrl?: unknown;
  params?: object;
  route?: Layer['route'];
  next?: unknown;
}

interface Router {
  stack?: Layer[];
}

/** One request's way through one router, which passes the same `next` to each of its layers. */
interface Visit {
  next: unknown;
  prefix: string;
  outer: Visit | undefined;
}

function patternOf(prefix: string, path: unknown): string {
  const own = typeof path === 'string' ? path : [path].flat().map(String).join(',');
  return own === '/' || own === '' ? prefix || '/' : prefix + own;
}

class ExpressRouting implements Routing {
  #visit: Visit | undefined;
  /** Where a router that is entered now is mounted. */
  #prefix = '';
  #route: Layer['route'];
  #match: Match | undefined;

  constructor(readonly message: Message) {}

  #visitOf(next: unknown): Visit {
    for (let visit = this.#visit; visit; visit = visit.outer) if (visit.next === next) return visit;
    return { next, prefix: this.#prefix, outer: this.#visit };
  }

  enter(layer: Layer, next: unknown): void {
    const { prefix } = (this.#visit = this.#visitOf(next));
    const mount = layer.route ? '' : mountPatternOf(layer, this.message);
    this.#prefix = prefix + mount;
    if (layer.route) {
      this.#route = layer.route;
      this.#match = { pattern: patternOf(prefix, layer.route.path) };
    } else if (mount && !isFixedText(this.#prefix) && (!this.#route || this.#match!.pattern.includes('*'))) {
      // This middleware may be what answers, and then its parameters must not show as the path.
      this.#match = { pattern: this.#prefix, rest: pathOfUrl(this.message.url).replace(/^\/$/, '') };
    }
  }

  match(): Match | undefined {
    const { message } = this;
    const { route } = message;
    // An `app.param` callback runs before the layer that it belongs to, and may answer in its place.
    if (route?.path !== undefined && route !== this.#route)
      return { pattern: patternOf(this.#visitOf(message.next).prefix, route.path) };
    if (this.#match || Object.keys(message.params ?? {}).length === 0) return this.#match;
    return { pattern: '', rest: withParameterNames(pathOfUrl(message.originalUrl ?? ''), message.params!) };
  }
}

function routingOf(message: unknown): ExpressRouting | undefined {
  const exchange = exchangeOf(message);
  if (!exchange) return undefined;
  if (exchange.routing instanceof ExpressRouting) return exchange.routing;
  return (exchange.routing = new ExpressRouting(message as Message));
}

/** An `app.param` callback may answer before any layer has run. Only a router sets `next`. */
const matchBeforeLayers = (message: object): Match | undefined =>
  'next' in message ? new ExpressRouting(message as Message).match() : undefined;

const followingLayers = (original: AnyFunction): AnyFunction =>
  function handleRequest(...args) {
    try {
      // The handlers inside a route are layers too.
      if (requests.isFollowing() && !('method' in (this as Layer)))
        routingOf(args[0])?.enter(this as Layer, args[2]);
    } catch (error) {
      notices.swallow("following Express's routes", error);
    }
    return Reflect.apply(original, this, args);
  };

const notingPaths = (original: AnyFunction): AnyFunction =>
  function use(...args) {
    const { stack = [] } = this as Router;
    const before = stack.length;
    const result = Reflect.apply(original, this, args);
    const hasPath = typeof [args[0]].flat(10)[0] !== 'function';
    for (const layer of stack.slice(before)) mountPaths.set(layer, hasPath ? args[0] : '/');
    return result;
  };

function hookLayers(prototype: unknown, { wrap }: HookTools): boolean {
  // Express 5's name for the method, and Express 4's.
  return (
    wrap(prototype, 'handleRequest', followingLayers) || wrap(prototype, 'handle_request', followingLayers)
  );
}

/** `Router` is Express 4's, which is its own prototype, or that of the package `router`. */
function hookRouter(Router: unknown, tools: HookTools): boolean {
  if (typeof Router !== 'function') return false;
  const methods = ('use' in Router ? Router : Router.prototype) as { use?: AnyFunction } | undefined;
  if (typeof methods?.use !== 'function') return false;
  const probe: Router = { stack: [] };
  methods.use.call(probe, () => {});
  const [layer] = probe.stack!;
  return (
    !!layer && hookLayers(Object.getPrototypeOf(layer), tools) && tools.wrap(methods, 'use', notingPaths)
  );
}

/** A bundle has no package to announce its copy of Express, but its application is the server's listener. */
function hookApplication(listener: unknown, tools: HookTools): void {
  const app = listener as { _router?: Router; router?: Router; lazyrouter?: unknown; handle?: unknown };
  // Express 4 throws when `router` is read.
  const layer = app.handle ? (app.lazyrouter ? app._router : app.router)?.stack?.[0] : undefined;
  if (layer) hookLayers(Object.getPrototypeOf(layer), tools);
}

export const express = defineHook({
  name: 'express',
  packages: ['express', 'router'],
  withoutIt: 'its routes are shown as plain paths',
  start(tools) {
    const stop = onFirstRequest((server) =>
      server.listeners('request').forEach((each) => hookApplication(each, tools)),
    );
    tools.add(onFirstRequest, stop);
    tools.add(matchUnrouted, matchUnrouted(matchBeforeLayers));
  },
  onModule: ({ exports, file, package: copy }, tools) =>
    file === 'index.js' &&
    hookRouter(copy?.name === 'router' ? (exports.default ?? exports) : exports.Router, tools),
});
