// A guard that cannot see a package says so.
import { expect } from 'vitest';
import { passes } from '../../support/scenario';

const future = (name, code) => ({
  [`node_modules/${name}/package.json`]: { name, version: '99.1.0', main: 'lib/main.js' },
  [`node_modules/${name}/lib/main.js`]: code,
  [`node_modules/${name}/part.js`]: 'exports.part = 1;',
});

/** A package that could import Hono, and a test file that loads it. */
const needingHono = (type, code) => ({
  [`node_modules/${type}-app/package.json`]: { name: `${type}-app`, type, dependencies: { hono: '*' } },
  [`node_modules/${type}-app/index.js`]: code,
  [`test/${type}.test.ts`]: `import app from '${type}-app';\ntest('${type}', () => expect(app).toBe(1));`,
});

export default ({ mock, nodeMajor }) => [
  {
    name: 'where a load hook takes a thread, only an ES module starts one',
    runner: 'vitest',
    when: nodeMajor < 22,
    files: {
      ...needingHono('commonjs', 'module.exports = 1;'),
      ...needingHono('module', 'export default 1;'),
    },
    env: { NODE_DEBUG: 'loopguard' },
    tests: { commonjs: passes(), module: passes() },
    check: ({ result }) => expect(result.output.match(/hooked Node's ES module loader/g)).toHaveLength(1),
  },
  {
    name: 'a known package whose hook does not take hold is named with its version',
    files: {
      ...future('hono', 'exports.Hono = class {};'),
      ...future('bcrypt', 'exports.digest = () => 1;'),
      ...future('better-sqlite3', 'module.exports = class { prepare() {} };'),
      ...future('koa', 'throw new Error("not loaded");'),
    },
    source: `
      import { Hono } from 'hono';
      import { digest } from 'bcrypt';
      import Database from 'better-sqlite3';
      import { part } from 'koa/part.js';`,
    tests: {
      'and works as it is': passes('new Hono(); new Database().prepare(); expect(digest() + part).toBe(2);'),
    },
    output: {
      has: [
        /hono 99\.1\.0 could not be hooked, so its routes are shown as plain paths/,
        /bcrypt 99\.1\.0 could not be hooked, so its calls are not seen/,
        /better-sqlite3 99\.1\.0 could not be hooked, so its queries are not seen/,
      ],
      lacks: ['koa 99'],
    },
  },
  {
    name: 'a known package that is mocked is no miss',
    source: `
      import bcrypt from 'bcryptjs';
      import { Hono } from 'hono';
      import Koa from 'koa';
      ${mock}.mock('bcryptjs', () => ({ __esModule: true, default: { hash: () => 'mocked' } }));
      ${mock}.mock('hono', () => ({ Hono: 1 }));
      ${mock}.mock('koa');`,
    tests: {
      'and stays mocked': passes(
        `expect([bcrypt.hash(), Hono, new Koa().callback()]).toEqual(['mocked', 1, undefined]);`,
      ),
    },
    output: { lacks: ['could not be hooked', 'an error occurred'] },
  },
];
