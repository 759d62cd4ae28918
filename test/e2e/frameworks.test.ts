import { beforeAll, expect, test } from 'vitest';
import { runners } from '../support/project';
import { describeRepeated } from '../support/repeats';
import { frameworks } from './framework-servers';
import { configFor, guardedProject, runWithReport } from './report-support';

const files = Object.fromEntries(
  Object.entries(frameworks).flatMap(([name, { source, tests }]) => [
    [`src/${name}.js`, source],
    [`test/${name}.test.js`, `const request = require('supertest');\n${tests}`],
  ]),
);

const routesOf = ({ routes = [] }) =>
  routes
    .map(({ route, requests, of }) => `${route} ${requests}/${of}`)
    .sort()
    .join(', ');

describeRepeated(runners)('%s', (runner) => {
  let run;
  beforeAll(async () => {
    const config = configFor(runner, 'testTimeout: 60_000');
    const project = guardedProject(runner, {
      ...files,
      ...config,
      'loopguard.config.json': { mode: 'warn' },
    });
    run = await runWithReport(project, runner);
  });

  test('the servers answer as they do unguarded, and no query is kept', () => {
    expect(run.status, run.output).toBe(0);
    expect(run.output + JSON.stringify(run.report)).not.toContain('hunter2');
  });

  test.each(Object.keys(frameworks))('%s: each call has its route and its share of requests', (name) => {
    const sites = run.report.sites.filter(({ file }) => file === `src/${name}.js`);
    expect(Object.fromEntries(sites.map((site) => [site.function, routesOf(site)]))).toEqual(
      frameworks[name].routes,
    );
    expect(new Set(sites.map(({ group }) => group))).toEqual(new Set(['request']));
  });
});

test.skipIf(!runners.includes('vitest'))(
  'frameworks that are imported as ES modules have their patterns',
  async () => {
    const project = guardedProject('vitest', {
      'loopguard.config.json': { mode: 'warn' },
      'src/apps.ts': `import fs from 'node:fs';
      import Router from '@koa/router';
      import { Hono } from 'hono';
      import Koa from 'koa';
      export const hono = new Hono().get('/books/:title', (c) => c.json(fs.statSync('.').size));
      export const koa = new Koa().use(new Router().get('/posts/:slug', (ctx) => { ctx.body = fs.statSync('.').size; }).routes());`,
      'apps.test.ts': `import request from 'supertest';
      import { hono, koa } from './src/apps';
      test('hono', () => hono.request('/books/emma'));
      test('koa', () => request(koa.callback()).get('/posts/hello').expect(200));`,
    });
    const { report } = await runWithReport(project, 'vitest');
    expect(report.sites.map(routesOf).sort()).toEqual(['GET /books/:title 1/1', 'GET /posts/:slug 1/1']);
  },
);
