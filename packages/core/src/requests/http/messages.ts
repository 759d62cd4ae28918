// Ties `req` and `res` to their exchange. This runs many times for every request, so it looks at them as seldom as it can.
import { EventEmitter } from 'node:events';
import { emitWrapperOfClasses, isNodesOwnEvent } from '../../patch/class-emit';
import { Existing } from '../../support/hidden-field';
import { requests, type Request } from '../request';
import { Exchange, isRefusal } from './exchange';

/** A hidden field. Those of `createHiddenField` share their code, which V8 then cannot fit to this one. */
class Tied extends Existing {
  #exchange: Exchange;

  constructor(message: object, exchange: Exchange) {
    super(message);
    this.#exchange = exchange;
  }

  static get(message: unknown): Exchange | undefined {
    return typeof message === 'object' && message && #exchange in message ? message.#exchange : undefined;
  }

  /** Gives the exchange that it had before. */
  static set(message: object, exchange: Exchange): Exchange | undefined {
    if (!(#exchange in message)) return void new Tied(message, exchange);
    const before = message.#exchange;
    message.#exchange = exchange;
    return before;
  }
}

/** Nearly always it is that of the request which is being served, and that is quicker to ask. */
function findExchange(message: unknown, served: Request | undefined): Exchange | undefined {
  const likely = served?.name;
  const isServed = likely instanceof Exchange && (likely.input === message || likely.output === message);
  return isServed && message ? likely : Tied.get(message);
}

/** The exchange of one of Node's `req` or `res` objects, or of an http2 stream. A copy of one has none. */
export const exchangeOf = (message: unknown): Exchange | undefined =>
  findExchange(message, requests.innermost());

/** Four more events follow the end of a response, nearly always at once and in its request's context. */
let justEnded: Exchange | undefined;
requests.onStop(() => (justEnded = undefined));

/** Such an event needs nothing. This is the quickest way to tell, as a request that has ended no longer leads here. */
const isServedAndEnded = (message: unknown) =>
  justEnded !== undefined &&
  (justEnded.input === message || justEnded.output === message) &&
  justEnded.request === requests.innermost();

function noteEnding(exchange: Exchange, output: unknown, event: string): void {
  const { request, sharesOutputWith } = exchange;
  if (sharesOutputWith) noteEnding(sharesOutputWith, output, event);
  if (request.endedAt !== undefined) return;
  // The application's call of `end()` emits this one.
  if (event === 'prefinish') return requests.noteAppContext(request);
  requests.end(request, isRefusal(output));
  justEnded = requests.isFollowing() && !exchange.hasHandedOnOutput ? exchange : undefined;
}

const { listenerCount } = EventEmitter.prototype; // eslint-disable-line @typescript-eslint/unbound-method

const hasListeners = (message: unknown, event: unknown) =>
  !isNodesOwnEvent(event) && listenerCount.call(message, event as string) > 0;

/** Gives the request that an event's listeners must serve, unless the running code serves it already. */
function requestToServe(message: unknown, ending?: string): Request | undefined {
  const served = requests.innermost();
  const exchange = findExchange(message, served);
  if (!exchange?.output) return undefined;
  // A mock's `req` can be of the same class as its `res`.
  if (ending && (message === exchange.output || message !== exchange.input))
    noteEnding(exchange, message, ending);
  return exchange.request === served ? undefined : exchange.request;
}

// Listeners such as `req.on('end')` would otherwise run in the context of the socket, which other requests share.
// The two wrappers share no code, so that V8 can fit each to its class.
const followInput = emitWrapperOfClasses(
  (inner) =>
    function emit(...args) {
      const request = !isServedAndEnded(this) && hasListeners(this, args[0]) && requestToServe(this);
      if (request) return requests.serveCall(request, inner.emit, this, ...args);
      return Reflect.apply(inner.emit, this, args);
    },
);

const followOutput = emitWrapperOfClasses(
  (inner) =>
    function emit(...args) {
      if (isServedAndEnded(this)) return Reflect.apply(inner.emit, this, args);
      const event = args[0];
      const isEnding =
        event === 'finish' || event === 'close' || (event === 'prefinish' && requests.keepsAppContexts());
      const request = isEnding
        ? requestToServe(this, event)
        : hasListeners(this, event) && requestToServe(this);
      if (request) return requests.serveCall(request, inner.emit, this, ...args);
      return Reflect.apply(inner.emit, this, args);
    },
);

/** Ties an exchange to its `req` and `res`, and ends it with the response. */
export function attach(exchange: Exchange, input: EventEmitter, output?: EventEmitter): void {
  exchange.input = input;
  Tied.set(input, exchange);
  if (!output) return;
  const before = Tied.set(output, exchange);
  if (before && before !== exchange && exchange.output !== output) {
    exchange.sharesOutputWith = before;
    before.hasHandedOnOutput = true;
  }
  exchange.output = output;
  if (input !== output) followInput(input);
  followOutput(output);
}

/** The same for a `req` and `res` that Node has just made. It spares asking them for a field that they lack, which is slow. */
export function attachNew(exchange: Exchange, input: EventEmitter, output: EventEmitter): void {
  new Tied((exchange.input = input), exchange);
  new Tied((exchange.output = output), exchange);
  followInput(input);
  followOutput(output);
}

/**
 * Wraps the `emit` of Node's own classes ahead of the first request. To change a class that has had instances makes
 * V8 slower at making more of them.
 */
export function prepareNodesMessages(): void {
  const { IncomingMessage, ServerResponse } = process.getBuiltinModule('node:http');
  followInput(Object.create(IncomingMessage.prototype) as EventEmitter);
  followOutput(Object.create(ServerResponse.prototype) as EventEmitter);
}
