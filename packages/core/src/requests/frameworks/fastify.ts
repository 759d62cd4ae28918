// Fastify, with `inject` too, and so Nest's other adapter. It announces each instance on a documented channel.
import { subscribe } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { beginRequest, isFollowing, serve, serveEvents } from '../request';
import { requestOf } from '../servers';

interface FastifyRequest {
  raw: IncomingMessage;
  routeOptions?: { url?: string };
  /** Before Fastify 4.10. */
  routerPath?: string;
}

function loopguard(given: FastifyRequest, reply: { raw: ServerResponse }, done: () => void): void {
  if (!isFollowing()) return done();
  const { raw } = given;
  const known = requestOf(raw);
  const request = known ?? beginRequest(raw.method ?? '', raw.url ?? '/', true);
  if (!known) serveEvents(request, raw, reply.raw);
  request.pattern = (given.routeOptions ?? { url: given.routerPath }).url;
  serve(request, done);
}

export function followFastify(): void {
  subscribe('fastify.initialization', (message) => {
    const { fastify } = message as { fastify: { addHook(name: string, hook: typeof loopguard): unknown } };
    fastify.addHook('onRequest', loopguard);
  });
}
