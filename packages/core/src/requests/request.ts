// The request that the running code is serving.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import { aroundEvents } from '../support/around-events';
import { now } from '../support/builtins';
import { createSignal } from '../support/signal';
import { routeText } from './route';

export interface Request {
  readonly method: string;
  readonly url: string;
  readonly startedAt: number;
  /** It came with no socket, so the loop need not have turned before it, as it would in production. */
  readonly injected: boolean;
  endedAt?: number;
  /** It was answered with an error status. */
  refused?: boolean;
  /** Set by a framework: the pattern that has matched so far. A function must not lead to `req`, which this outlives. */
  pattern?: string | (() => string);
  /** Set once it is final. */
  route?: string;
}

/** What a request leaves running for longer, such as a pool's timer, is no part of serving it. */
const AFTERMATH_MS = 1000;

// Off until the first request, since it slows every promise on Node 20.
const storage = new AsyncLocalStorage<Request>();
let followingSince: number | undefined;
let hasRequests = false;

const start = createSignal<[Request]>();
const change = createSignal();
/** Told of each new request, before any of its code runs. */
export const onRequest = start.listen;
/** Told when the running callback enters or leaves a request. */
export const onRequestChange = change.listen;

export const isFollowing = (): boolean => followingSince !== undefined;
export const isAnyServed = (): boolean => hasRequests;

/** Requests are followed only while something is watched. */
export function followRequests(on: boolean): void {
  followingSince = on ? now() : undefined;
  if (on || !hasRequests) return;
  hasRequests = false;
  storage.disable();
}

export function beginRequest(method: string, url: string, injected: boolean): Request {
  const request = { method, url, injected, startedAt: now() };
  hasRequests = true;
  start.emit(request);
  return request;
}

/** A response of Node's or of `fetch`, or an http2 stream. */
type Answer = { statusCode?: number; status?: unknown; sentHeaders?: Record<string, unknown> } | undefined;

export function endRequest(request: Request, response: unknown): void {
  const answer = response as Answer;
  request.refused ??= Number(answer?.statusCode ?? answer?.status ?? answer?.sentHeaders?.[':status']) >= 400;
  request.endedAt ??= now();
}

export const isOver = ({ endedAt }: Request): boolean =>
  endedAt !== undefined && now() - endedAt > AFTERMATH_MS;

export function serve<T>(request: Request, work: () => T): T {
  if (!hasRequests) return work();
  try {
    return storage.run(request, () => (change.emit(), work()));
  } finally {
    change.emit();
  }
}

/** Listeners such as `req.on('end')` would run in the context of the socket, which other requests share. */
export function serveEvents(request: Request, input: EventEmitter, output: EventEmitter): void {
  for (const emitter of new Set([input, output])) {
    aroundEvents(emitter, (emit, event) => {
      if (emitter === output && (event === 'finish' || event === 'close')) endRequest(request, output);
      return emitter.listenerCount(event) > 0 ? serve(request, emit) : emit();
    });
  }
}

export function currentRequest(): Request | undefined {
  const request = hasRequests ? storage.getStore() : undefined;
  return request && request.startedAt >= followingSince! && !isOver(request) ? request : undefined;
}

/** Until the request has ended, this can change: middleware runs before a route is chosen. */
export function routeOf(request: Request): string {
  if (request.route !== undefined) return request.route;
  const { method, url, pattern } = request;
  const route = routeText(method, url, typeof pattern === 'function' ? pattern() : pattern);
  if (request.endedAt !== undefined) fixRoute(request, route);
  return route;
}

export function fixRoute(request: Request, route = routeOf(request)): string {
  request.pattern = undefined;
  return (request.route = route);
}
