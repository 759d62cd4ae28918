// What is known of one HTTP request while it is served.
import type { EventEmitter } from 'node:events';
import { aroundEvents, type Around } from '../../patch/around-events';
import { createHiddenField } from '../../support/hidden-field';
import { requests, type NameSource, type Request } from '../request';
import { routeNames } from '../route-names';
import { generalize, pathOfUrl } from './paths';

/** How far a framework's routing has come. */
export interface Match {
  pattern: string;
  /** The part of the path that the pattern leaves, as a mount does. */
  rest?: string;
}

export interface Routing {
  /** Asked whenever the route is needed, and for the last time as the request ends. */
  match(): Match | undefined;
}

const METHOD = /^[A-Z-]{1,20}$/;

export function httpRouteName(
  method: string,
  url: string,
  match: Match | undefined,
  names = routeNames,
): string {
  const verb = METHOD.test(method)
    ? method
    : METHOD.test(method.toUpperCase())
      ? method.toUpperCase()
      : 'OTHER';
  const { pattern, rest } = match ?? { pattern: '', rest: pathOfUrl(url) };
  return rest ? names.admit('path', verb, pattern + generalize(rest)) : names.admit('http', verb, pattern);
}

export class Exchange implements NameSource {
  readonly request: Request;
  /** Set by the framework that serves it. */
  routing: Routing | undefined;

  constructor(
    readonly method: string,
    readonly url: string,
    isFromSocket: boolean,
  ) {
    this.request = requests.begin({ kind: 'http', name: this, isFromSocket });
  }

  name(): string {
    return httpRouteName(this.method, this.url, this.routing?.match());
  }
}

const exchanges = createHiddenField<Exchange>();

/** The exchange of one of Node's `req` objects, or of an http2 stream. A copy of `req` has none. */
export const exchangeOf = (message: unknown): Exchange | undefined => exchanges.get(message);

/** The exchange that the running code serves directly, until it has ended. */
export function currentExchange(): Exchange | undefined {
  const name = requests.current()?.name;
  return name instanceof Exchange ? name : undefined;
}

/** A response of Node's or of `fetch`, or an http2 stream. */
type Answer = { statusCode?: number; status?: unknown; sentHeaders?: Record<string, unknown> } | undefined;

export function isRefusal(response: unknown): boolean {
  const answer = response as Answer;
  return Number(answer?.statusCode ?? answer?.status ?? answer?.sentHeaders?.[':status']) >= 400;
}

/**
 * Ties an exchange to its `req` and `res`, and ends it with the response. Listeners such as `req.on('end')` would
 * otherwise run in the context of the socket, which other requests share.
 */
export function attach(exchange: Exchange, input: EventEmitter, output?: EventEmitter): void {
  exchanges.set(input, exchange);
  if (!output) return;
  const { request } = exchange;
  const around: Around = (emit, event, emitter) => {
    if (emitter === output && request.endedAt === undefined) {
      // The application's call of `end()` emits this one.
      if (event === 'prefinish') requests.noteAppContext(request);
      else if (event === 'finish' || event === 'close') requests.end(request, isRefusal(output));
    }
    return requests.isServing(request) || emitter.listenerCount(event) === 0
      ? emit()
      : requests.serve(request, emit);
  };
  aroundEvents(input, around);
  if (output !== input) aroundEvents(output, around);
}
