// Every kind of request and every framework. All that is known of one is in its file.
import { express } from './http/express';
import { fastify } from './http/fastify';
import { hono } from './http/hono';
import { koa } from './http/koa';
import { httpServers } from './http/servers';

export const REQUEST_HOOKS = [httpServers, express, fastify, hono, koa];
