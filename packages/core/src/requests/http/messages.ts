// Ties `req` and `res` to their exchange. Express gives each of them a hidden class of its own, which makes any look at
// one slow. This runs many times for every request, so it looks as seldom as it can.
import { EventEmitter } from 'node:events';
import { emitWrapperOfClasses, isNodesOwnEvent } from '../../patch/class-emit';
import type { Wrap } from '../../patch/registry';
import { Existing } from '../../support/hidden-field';
import { requests } from '../request';
import { Exchange, isRefusal } from './exchange';

/** A hidden field. Those of `createHiddenField` share their code, which V8 then cannot fit to this one. */
class Tied extends Existing {
  #exchange: Exchange | undefined;

  static get(message: unknown): Exchange | undefined {
    return typeof message === 'object' && message && #exchange in message ? message.#exchange : undefined;
  }

  /** Gives the exchange that it had before. */
  static set(message: object, exchange: Exchange): Exchange | undefined {
    const tied = #exchange in message ? message : new Tied(message);
    const before = tied.#exchange;
    tied.#exchange = exchange;
    return before;
  }
}

/** The exchange of one of Node's `req` or `res` objects, or of an http2 stream. A copy of one has none. */
export function exchangeOf(message: unknown): Exchange | undefined {
  const served = requests.innermost()?.name;
  const isServed = served instanceof Exchange && (served.input === message || served.output === message);
  return isServed && message ? served : Tied.get(message);
}

function noteEnding(exchange: Exchange, output: unknown, event: string): void {
  const { request, sharesOutputWith } = exchange;
  if (sharesOutputWith) noteEnding(sharesOutputWith, output, event);
  if (request.endedAt !== undefined) return;
  // The application's call of `end()` emits this one.
  if (event === 'prefinish') requests.noteAppContext(request);
  else requests.end(request, isRefusal(output));
}

const { listenerCount } = EventEmitter.prototype; // eslint-disable-line @typescript-eslint/unbound-method

/** Listeners such as `req.on('end')` would otherwise run in the context of the socket, which other requests share. */
const followingEvents =
  (isOutput: boolean): Wrap =>
  (original) =>
    function emit(...args) {
      const event = args[0] as string;
      const isEnding = isOutput && (event === 'prefinish' || event === 'finish' || event === 'close');
      const matters = isEnding || (!isNodesOwnEvent(event) && listenerCount.call(this, event) > 0);
      const exchange = matters ? exchangeOf(this) : undefined;
      if (!exchange?.output) return Reflect.apply(original, this, args);
      // A mock's `req` can be of the same class as its `res`.
      if (isEnding && (this === exchange.output || this !== exchange.input))
        noteEnding(exchange, this, event);
      if (requests.isServing(exchange.request)) return Reflect.apply(original, this, args);
      return requests.serve(exchange.request, () => Reflect.apply(original, this, args));
    };

const followInput = emitWrapperOfClasses(followingEvents(false));
const followOutput = emitWrapperOfClasses(followingEvents(true));

/** Ties an exchange to its `req` and `res`, and ends it with the response. */
export function attach(exchange: Exchange, input: EventEmitter, output?: EventEmitter): void {
  exchange.input = input;
  Tied.set(input, exchange);
  if (!output) return;
  const before = Tied.set(output, exchange);
  if (before !== exchange && exchange.output !== output) exchange.sharesOutputWith = before;
  exchange.output = output;
  if (input !== output) followInput(input);
  followOutput(output);
}
