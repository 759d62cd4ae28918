// Fastify, with `inject` too, and so Nest's other adapter. It announces each instance on a documented channel.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { defineHook } from '../../hooks/hook';
import { safely } from '../../support/notices';
import { requests } from '../request';
import { Exchange } from './exchange';
import { attach, exchangeOf } from './messages';

interface FastifyRequest {
  raw: IncomingMessage;
  routeOptions?: { url?: string };
  /** Before Fastify 4.10. */
  routerPath?: string;
}

const CHANNEL = 'fastify.initialization';

function exchangeFor(given: FastifyRequest, response: ServerResponse): Exchange {
  const { raw } = given;
  const known = exchangeOf(raw);
  const exchange = known ?? new Exchange(raw.method ?? '', raw.url ?? '/', false);
  if (!known) attach(exchange, raw, response);
  const { url: pattern } = given.routeOptions ?? { url: given.routerPath };
  if (pattern !== undefined) exchange.routing = { match: () => ({ pattern }) };
  return exchange;
}

function loopguard(given: FastifyRequest, reply: { raw: ServerResponse }, done: () => void): void {
  const exchange =
    requests.isFollowing() && safely("following Fastify's routes", () => exchangeFor(given, reply.raw));
  if (exchange) requests.serve(exchange.request, done);
  else done();
}

function onInstance(message: unknown): void {
  const { fastify: app } = message as { fastify: { addHook(name: string, hook: typeof loopguard): unknown } };
  safely("following Fastify's routes", () => app.addHook('onRequest', loopguard));
}

export const fastify = defineHook({
  name: 'fastify',
  withoutIt: 'its routes are shown as plain paths, and inject() serves no request',
  start(tools) {
    subscribe(CHANNEL, onInstance);
    tools.add(onInstance, () => unsubscribe(CHANNEL, onInstance));
  },
  // Nothing tells of a channel that stays silent, so the factory's text is asked whether it still publishes.
  onModule: ({ exports }) =>
    typeof exports === 'function' && /\.publish\(\{\s*fastify\s*\}\)/.test(String(exports)),
});
