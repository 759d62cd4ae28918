// Requests that come through a socket: node:http, https and http2, and every framework on top of them.
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { IncomingHttpHeaders } from 'node:http2';
import { defineHook, type HookTools } from '../../hooks/hook';
import { loadsLater, whenLoaded } from '../../patch/built-in-loads';
import { isWrapper, replaceEmit, type WrapEmit } from '../../patch/registry';
import { notices } from '../../support/notices';
import { createSignal } from '../../support/signal';
import { requests } from '../request';
import { currentExchange, Exchange } from './exchange';
import { listenToParser, serveParsed, takeParsed } from './just-parsed';
import { attach, exchangeOf, prepareNodesMessages } from './messages';

const hasResponse = (event: unknown) =>
  event === 'request' || event === 'checkContinue' || event === 'checkExpectation';
/** After these the socket leaves HTTP, so they last only as long as their listeners. */
const isHandshake = (event: unknown) => event === 'upgrade' || event === 'connect';

const servers = new WeakSet<object>();
const firstRequest = createSignal<[server: EventEmitter]>();
/** Told of each server before its listeners get their first request. */
export const onFirstRequest = firstRequest.listen;

function exchangeOfStream(
  stream: EventEmitter,
  headers: IncomingHttpHeaders | undefined,
): Exchange | undefined {
  if (!headers?.[':method']) return undefined;
  const exchange = new Exchange(headers[':method'], headers[':path'] ?? '/', true);
  attach(exchange, stream, stream);
  return exchange;
}

function noteServer(server: EventEmitter): void {
  if (servers.has(server)) return;
  servers.add(server);
  firstRequest.emit(server);
}

function exchangeOfMessage(
  server: EventEmitter,
  message: IncomingMessage,
  response?: ServerResponse,
): Exchange {
  noteServer(server);
  // For its API that looks like HTTP/1, http2 makes a `req` of a stream that is being served already.
  const ofStream = message.httpVersionMajor === 2 ? currentExchange() : undefined;
  const exchange = ofStream ?? new Exchange(message.method ?? '', message.url ?? '/', true);
  attach(exchange, message, response);
  return exchange;
}

/** Other kinds of server have events of the same names, so the arguments decide. */
function exchangeFor(
  server: EventEmitter,
  event: unknown,
  first: unknown,
  second: unknown,
): Exchange | undefined {
  const known = exchangeOf(first);
  if (known) return known;
  if (event === 'stream') return exchangeOfStream(first as EventEmitter, second as IncomingHttpHeaders);
  const message = first as IncomingMessage | undefined;
  const response = second as ServerResponse | undefined;
  if (!message?.httpVersion || typeof message.emit !== 'function') return undefined;
  if (isHandshake(event)) return exchangeOfMessage(server, message);
  return hasResponse(event) && response?.writeHead ? exchangeOfMessage(server, message, response) : undefined;
}

/** Gives the exchange that the event's listeners must serve, unless they will do so anyway. */
function noteEvent(
  server: EventEmitter,
  event: unknown,
  first: unknown,
  second: unknown,
): Exchange | undefined {
  const parsed = takeParsed(first, second);
  if (parsed) {
    noteServer(server);
    return void serveParsed(parsed);
  }
  if (!requests.isFollowing()) return undefined;
  // Only servers of HTTP/1 have this setting.
  if (event === 'connection' && 'maxHeadersCount' in server) prepareNodesMessages();
  return second === undefined ? undefined : exchangeFor(server, event, first, second);
}

function watchEvents(prototype: object, tools: HookTools): void {
  if (Object.hasOwn(prototype, 'emit') && isWrapper(Reflect.get(prototype, 'emit'))) return;
  const wrap: WrapEmit = (inner) =>
    function emit(...args) {
      let exchange: Exchange | undefined;
      try {
        // An http2 session hands each stream to its own listeners, and the server's are among those.
        if (args[0] === 'session' && Reflect.has(Object(args[1]) as object, 'goaway'))
          watchEvents(Reflect.getPrototypeOf(args[1] as object)!, tools);
        else exchange = noteEvent(this as EventEmitter, args[0], args[1], args[2]);
      } catch (error) {
        notices.swallow('noting a request', error);
      }
      if (!exchange) return Reflect.apply(inner.emit, this, args);
      const { request } = exchange;
      try {
        return requests.serveCall(request, inner.emit, this, ...args);
      } finally {
        if (isHandshake(args[0])) requests.end(request, false);
      }
    };
  const undo = replaceEmit(prototype, wrap);
  if (!undo) throw new Error("something has frozen the class of Node's servers");
  tools.add(prototype, undo);
}

const serverClassOf = (exports: object | undefined) =>
  (exports as { Server: { prototype: object } }).Server.prototype;

export const httpServers = defineHook({
  name: "Node's HTTP servers",
  withoutIt: 'their requests are not seen',
  start(tools) {
    tools.add(listenToParser, listenToParser());
    // Every server inherits from this class.
    whenLoaded('net', (net) => watchEvents(serverClassOf(net), tools));
    // A tracer that came first has given these an `emit` of their own, which passes ours by.
    for (const name of ['http', 'https'].filter((each) => !loadsLater(each))) {
      const prototype = serverClassOf(process.getBuiltinModule(name));
      if (Object.hasOwn(prototype, 'emit')) watchEvents(prototype, tools);
    }
  },
});
