// A request is anything that a client waits for. This file knows which one the running code serves.
import { context, type Context } from '../context/context';
import type { AnyFunction } from '../patch/registry';
import { now } from '../support/builtins';
import { notices } from '../support/notices';
import { createSignal } from '../support/signal';
import { OTHER_ROUTES } from './route-names';

/** For a request whose name becomes clear only while it is served. */
export interface NameSource {
  name(): string;
}

export interface NewRequest {
  /** Such as 'http' or 'graphql'. */
  readonly kind: string;
  /** What findings show as its route. It is text once the request has ended. */
  name: string | NameSource;
  /** It came straight from a socket. So the loop has just turned, and no other request is around it. */
  readonly isFromSocket?: boolean;
}

/** Work that a request leaves running keeps this alive, so once it has ended it leads to none of the request's data. */
export interface Request extends NewRequest {
  /** The request that it is a part of, as a GraphQL operation is of `POST /graphql`. */
  readonly parent: Request | undefined;
  readonly startedAt: number;
  /** Where nothing will tell of its end, this is set ahead. */
  endedAt: number | undefined;
  /** It was answered with an error. */
  refused: boolean;
  /** A monitor has counted it. */
  isCounted: boolean;
  /** Calls a function in the application's own asynchronous context of this request, which has its trace. */
  inAppContext: (<T>(work: () => T) => T) | undefined;
}

/** What a request leaves running for longer, such as a pool's timer, is no part of serving it. */
const AFTERMATH_MS = 1000;
/** A job that awaits the next one would nest without end. */
const MAX_DEPTH = 8;

const depthOf = (request: Request | undefined): number => (request ? 1 + depthOf(request.parent) : 0);

/** Until the request has ended, this can change: middleware runs before a route is chosen. */
export function routeOf({ name }: Request): string {
  if (typeof name === 'string') return name;
  try {
    return name.name();
  } catch (error) {
    notices.swallow('naming a request', error);
    return OTHER_ROUTES;
  }
}

/** The routes of the requests around this one, the nearest first. */
export function outerRoutesOf(request: Request | undefined): string[] | undefined {
  const parent = request?.parent;
  return parent && [routeOf(parent), ...(outerRoutesOf(parent) ?? [])];
}

/** Keeps the name as it is now. */
export const fixRoute = (request: Request): string => (request.name = routeOf(request));

export function createRequests({ addSlot }: Context, clock: () => number) {
  const slot = addSlot<Request>();
  const begun = createSignal<[Request]>();
  const stopped = createSignal();
  let followingSince: number | undefined;
  let hasRequests = false;
  let appContextUsers = 0;

  const isOver = ({ startedAt, endedAt }: Request) =>
    !(startedAt >= followingSince!) || (endedAt !== undefined && clock() - endedAt > AFTERMATH_MS);

  function current(): Request | undefined {
    let request = slot.get();
    while (request && isOver(request)) request = request.parent;
    return request;
  }

  function parentOfNew(): Request | undefined {
    let parent = current();
    while (parent && ((parent.endedAt ?? Infinity) <= clock() || depthOf(parent) >= MAX_DEPTH))
      parent = parent.parent;
    return parent;
  }

  /** Call where the application's own code has just been running for the request. */
  function noteAppContext(request: Request): void {
    // What follows its end is often the tracer's own work, in which tracing is off.
    if (appContextUsers > 0 && (request.endedAt ?? Infinity) > clock())
      request.inAppContext = process.getBuiltinModule('node:async_hooks').AsyncLocalStorage.snapshot();
  }

  /** Runs `work` as a part of the request. */
  function serve<T>(request: Request, work: () => T): T {
    return hasRequests && slot.get() !== request ? slot.run(request, work) : work();
  }

  return {
    current,
    noteAppContext,
    /** Told of each new request, before any of its code runs. */
    onBegin: begun.listen,
    /** Told when requests are no longer followed. */
    onStop: stopped.listen,
    isFollowing: (): boolean => followingSince !== undefined,
    /** Quicker than `current`, but it may give one that is long over. */
    innermost: slot.get,
    isAnyServed: (): boolean => hasRequests,

    /** Requests are followed only while something is watched. */
    follow(on: boolean): void {
      followingSince = on ? clock() : undefined;
      if (on) return;
      hasRequests = false;
      slot.release();
      stopped.emit();
    },

    keepsAppContexts: (): boolean => appContextUsers > 0,
    /** Has requests keep `inAppContext`, until the function that this gives is called. */
    keepAppContexts(): () => void {
      appContextUsers++;
      return () => void appContextUsers--;
    },

    begin({ kind, name, isFromSocket = false }: NewRequest): Request {
      const request: Request = {
        kind,
        name,
        isFromSocket,
        parent: isFromSocket ? undefined : parentOfNew(),
        startedAt: clock(),
        endedAt: undefined,
        refused: false,
        isCounted: false,
        inAppContext: undefined,
      };
      hasRequests = true;
      noteAppContext(request);
      try {
        begun.emit(request);
      } catch (error) {
        notices.swallow('noting a request', error);
      }
      return request;
    },

    serve,
    /** `serve` for a wrapper that runs often: a closure over its arguments would cost each of its calls. */
    serveCall: (request: Request, fn: AnyFunction, self: unknown, ...args: unknown[]): unknown =>
      serve(request, () => Reflect.apply(fn, self, args)),

    /** The rest of the running callback serves the request. That is cheaper than `serve`, which restores the context. */
    serveFromHere: slot.enter,

    /** For where work cannot be wrapped: the running code serves the request until it calls what this gives. */
    enter(request: Request): () => void {
      const outer = slot.get();
      slot.enter(request);
      return () => void (hasRequests && slot.enter(outer));
    },

    end(request: Request, refused: boolean, afterMs = 0): void {
      if (request.endedAt !== undefined) return;
      request.endedAt = clock() + afterMs;
      request.refused = refused;
      fixRoute(request);
    },
  };
}

export const requests = createRequests(context, now);
