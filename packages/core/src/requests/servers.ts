// Requests that come through a socket: node:http, https and http2, and every framework on top of them.
import { subscribe } from 'node:diagnostics_channel';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { IncomingHttpHeaders } from 'node:http2';
import { aroundEvents } from '../support/around-events';
import { beginRequest, currentRequest, isFollowing, serve, serveEvents, type Request } from './request';

const requests = new WeakMap<object, Request>();
const watched = new WeakSet<object>();

/** The request behind one of Node's `req` objects. */
export const requestOf = (message: object): Request | undefined => requests.get(message);

type Notice = (request: Request, message: IncomingMessage) => void;

function requestFor(event: string | symbol, args: unknown[], notice: Notice): Request | undefined {
  if (event === 'stream') {
    const [stream, headers] = args as [EventEmitter, IncomingHttpHeaders | undefined];
    if (!headers?.[':method']) return undefined;
    if (requests.has(stream)) return requests.get(stream);
    const request = beginRequest(headers[':method'], headers[':path'] ?? '/', false);
    requests.set(stream, request);
    serveEvents(request, stream, stream);
    return request;
  }
  if (event !== 'request' && event !== 'checkContinue' && event !== 'checkExpectation') return undefined;
  const [message, response] = args as [IncomingMessage | undefined, ServerResponse | undefined];
  // Other kinds of server have events of these names too.
  if (!message?.httpVersion || !response?.writeHead) return undefined;
  if (requests.has(message)) return requests.get(message);
  const ofStream = 'stream' in message ? currentRequest() : undefined;
  const request = ofStream ?? beginRequest(message.method ?? '', message.url ?? '/', false);
  requests.set(message, request);
  serveEvents(request, message, response);
  notice(request, message);
  return request;
}

function watchServer(server: EventEmitter | undefined, notice: Notice): void {
  if (!server || watched.has(server)) return;
  watched.add(server);
  aroundEvents(server, (emit, event, args) => {
    if (event === 'session') watchServer(args[0] as EventEmitter, notice);
    const request = isFollowing() ? requestFor(event, args, notice) : undefined;
    return request ? serve(request, emit) : emit();
  });
}

/** `notice` is told of each request before the server's listeners are. */
export function watchServers(notice: Notice): void {
  subscribe('http.server.request.start', (message) => {
    watchServer((message as { server?: EventEmitter }).server, notice);
  });
  // http2 has no channel of its own in every Node, and without TLS its session begins before this one fires.
  subscribe('net.server.socket', (message) => {
    const { server } = (message as { socket: { server?: EventEmitter } }).socket;
    if (server && 'updateSettings' in server) watchServer(server, notice);
  });
}
