// Every kind of request and every framework. All that is known of one is in its file.
import { express } from './http/express';
import { fastify } from './http/fastify';
import { hono } from './http/hono';
import { koa } from './http/koa';
import { httpServers } from './http/servers';
import { graphql } from './kinds/graphql';
import { mcp } from './kinds/mcp';
import { routeFiles } from './kinds/route-files';
import { socketIo } from './kinds/socket-io';
import { trpc } from './kinds/trpc';
import { ws } from './kinds/ws';

export const REQUEST_HOOKS = [
  httpServers,
  express,
  fastify,
  hono,
  koa,
  graphql,
  trpc,
  ws,
  socketIo,
  mcp,
  routeFiles,
];
