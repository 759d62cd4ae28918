// Carries the scope of an HTTP request from its client to a server in the same thread, by the client's port.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { aroundEvents } from '../patch/around-events';
import type { Scope } from './ownership';
import { scopes } from './scope';

/** The scope of the latest request on each client socket. Kept-alive sockets change hands. */
const senders = new Map<Socket, Scope | undefined>();
const fetches = new WeakMap<object, Scope | undefined>();

function noteSender(socket: Socket | null, scope: Scope | undefined): void {
  if (!socket) return;
  if (senders.size >= 1000) for (const old of senders.keys()) if (old.destroyed) senders.delete(old);
  senders.set(socket, scope);
}

function senderOf({ remotePort, localPort }: Socket): Scope | undefined {
  for (const [client, scope] of senders) {
    if (!client.destroyed && client.localPort === remotePort && client.remotePort === localPort) return scope;
  }
  return undefined;
}

/** Listeners such as `req.on('end')` run in the context of the socket, which other requests share. */
function bindEvents(emitter: IncomingMessage | ServerResponse, scope: Scope): void {
  aroundEvents(emitter, (emit) => (scope.open ? scopes.run(scope, emit) : emit()));
}

const entered = new WeakSet<Socket>();

const channels: Record<string, (message: never) => void> = {
  'net.client.socket': ({ socket }: { socket: Socket }) => noteSender(socket, scopes.starter()),
  'http.client.request.start': ({ request }: { request: ClientRequest }) => {
    const scope = scopes.starter();
    if (request.socket) noteSender(request.socket, scope);
    else request.once('socket', (socket) => noteSender(socket, scope));
  },
  'undici:request:create': ({ request }: { request: object }) => fetches.set(request, scopes.starter()),
  'undici:client:sendHeaders': ({ request, socket }: { request: object; socket: Socket }) =>
    noteSender(socket, fetches.get(request)),
  'http.server.request.start': (message: { request: IncomingMessage; response: ServerResponse }) => {
    const { request, response } = message;
    const scope = senderOf(request.socket);
    if (!scope) {
      if (entered.delete(request.socket)) scopes.enter(undefined);
      return;
    }
    entered.add(request.socket);
    scopes.enter({ startedBy: scope });
    bindEvents(request, scope);
    bindEvents(response, scope);
  },
};

export function carryScopesAcrossHttp(): void {
  scopes.onTrackingChange((on) => {
    for (const [name, listener] of Object.entries(channels)) {
      (on ? subscribe : unsubscribe)(name, listener as (message: unknown) => void);
    }
    senders.clear();
  });
}
