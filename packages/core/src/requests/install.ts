// Where each framework joins. All that is known of one is in its file under frameworks/.
import { onPackageLoad } from '../patch/package-loads';
import { followExpress } from './frameworks/express';
import { followFastify } from './frameworks/fastify';
import { followHono } from './frameworks/hono';
import { followKoa } from './frameworks/koa';
import { watchServers } from './servers';

export function installRequests(): void {
  watchServers((request, message) => followExpress(request, message as object));
  followFastify();
  onPackageLoad('koa', followKoa);
  for (const name of ['hono', '@hono/zod-openapi']) onPackageLoad(name, followHono);
}
