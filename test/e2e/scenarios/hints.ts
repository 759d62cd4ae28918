// What a message says to do, and what it shows of a call.
import { canLoadExpress, fails, passes } from '../../support/scenario';

export default (context) => [
  {
    name: 'calls inside a dependency',
    files: {
      'node_modules/machine-id/index.js': `
        const { execFileSync } = require('node:child_process');
        const fs = require('node:fs');
        const run = (program) => { try { execFileSync(program); } catch {} };
        exports.probe = function probe() {
          try { execFileSync('first-program'); } catch {}
          try { execFileSync('second-program'); } catch {}
        };
        exports.each = () => ['one-program', 'other-program'].forEach(run);
        exports.loadSync = function loadSync() { return fs.statSync('.'); };
        exports.load = () => fs.promises.stat('.');
        exports.tryKey = (keyOrPath) => fs.existsSync(keyOrPath);`,
      'src/machine.ts': `
        import { each, loadSync, probe, tryKey } from 'machine-id';
        export const identify = () => probe(); // @identify
        export const identifyEach = () => each();
        export const load = () => loadSync();
        export const connect = (key: string) => tryKey(key);`,
    },
    source: `import { connect, identify, identifyEach, load } from '../src/machine';`,
    tests: {
      'each of its lines is an entry, and the fix is not to edit it': fails('identify();', {
        at: 'identify',
        has: [
          /'first-program'\)\n.*\n.*index\.js:5/,
          /'second-program'\)\n.*\n.*index\.js:6/,
          /fix +machine-id makes/,
        ],
        lacks: ['×2'],
      }),
      'one line shows each of its targets': fails('identifyEach();', {
        has: ["('one-program' | 'other-program') ×2"],
      }),
      'its own asynchronous function is named, where it has one': fails('load();', {
        has: [/fix +machine-id's loadSync does this: use its load,/],
        lacks: ['fs.promises'],
      }),
      'what is only tried as a path is not shown': fails(
        `for (const key of ['sk_live_4eC39HqLyjWDhunter2', 'Server=db;Password=hunter2', 'https://a.example/b.png?sig=hunter2', 'hunter2']) connect(key);`,
        { api: 'fs.existsSync', lacks: ['hunter2'] },
      ),
      'a path is': fails(`connect('keys/server.pem');`, { has: ["fs.existsSync('keys/server.pem')"] }),
    },
  },
  {
    name: "a package's middleware after one of the project's",
    when: canLoadExpress(context),
    files: {
      'node_modules/visitors/index.js': `
        const fs = require('node:fs');
        exports.count = () => void fs.statSync('.');
        exports.forExpress = (req, res) => { exports.count(); res.end(); };
        exports.forKoa = (context) => { exports.count(); context.body = ''; };
        exports.forHono = (context) => { exports.count(); return context.text(''); };`,
      'src/apps.ts': `
        import express from 'express';
        import express4 from 'express4';
        import { Hono } from 'hono';
        import Koa from 'koa';
        import { forExpress, forHono, forKoa } from 'visitors';
        export const servers = {
          express: express().use((req, res, next) => { next(); }, forExpress),
          express4: express4().use((req, res, next) => { next(); }, forExpress),
          koa: new Koa().use(async (context, next) => { await next(); }).use(forKoa).callback(),
        };
        export const hono = new Hono().use(async (context, next) => { await next(); }, forHono);`,
    },
    source: `import request from 'supertest';\nimport { hono, servers } from '../src/apps';`,
    tests: Object.fromEntries(
      Object.entries({
        express: `await request(servers.express).get('/');`,
        express4: `await request(servers.express4).get('/');`,
        koa: `await request(servers.koa).get('/');`,
        hono: `await hono.request('/');`,
      }).map(([name, body]) => [
        `the fix names that package, and not ${name}`,
        fails(body, { has: [/fix +visitors makes this call/] }),
      ]),
    ),
  },
  {
    name: 'functions that share a name',
    files: {
      'src/routes.ts': `
        import fs from 'node:fs';
        export const handlers = [
          () => fs.statSync('.'), // @first
          () => fs.statSync('..'), // @second
        ];`,
    },
    source: `import { configure } from 'loopguard';\nimport { handlers } from '../src/routes';`,
    tests: {
      'the suggested rule names the call': fails('handlers[0]();', {
        at: 'first',
        has: [/or allow +\{ file: 'src\/routes\.ts', .*call: "fs\.statSync\('\.'\)" \}/],
      }),
      'and covers no other': fails(
        `configure({ allow: [{ file: 'src/routes.ts', api: 'fs.statSync', call: "fs.statSync('.')" }] });
        handlers.forEach((handler) => handler());`,
        { at: 'second', has: ['1 blocking call'] },
      ),
    },
  },
  {
    name: 'a bound function that Node calls',
    source: `
      import assert from 'node:assert';
      import { EventEmitter } from 'node:events';
      import fs from 'node:fs';
      import { Readable } from 'node:stream';
      import { finished } from 'node:stream/promises';
    `,
    tests: {
      'in an assertion': fails(`assert.throws(fs.readFileSync.bind(fs, 'missing.txt'));`, {
        api: 'fs.readFileSync',
      }),
      "as a stream's listener": fails(
        `await finished(Readable.from(['text']).on('data', fs.appendFileSync.bind(fs, 'bound.log')));`,
        { api: 'fs.appendFileSync' },
      ),
      'unbound, as a listener': fails(`new EventEmitter().on('path', fs.statSync).emit('path', '.');`, {
        api: 'fs.statSync',
      }),
      'it is bound as any other': passes(`
        const bound = fs.statSync.bind(fs, '.');
        expect([bound.name, bound.length]).toEqual(['bound statSync', Math.max(fs.statSync.length - 1, 0)]);
      `),
    },
  },
];
