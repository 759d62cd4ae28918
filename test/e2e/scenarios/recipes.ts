// The configs of docs/recipes.md, as they stand there. The one for SQLite is among the matrix's native scenarios.
import { fails, passes } from '../../support/scenario';
import { recipe } from './shared';

const stats = (name) =>
  `import fs from 'node:fs';\nexport const ${name} = () => fs.statSync('.'); // @${name}`;
const stat = (at) => ({ api: 'fs.statSync', at });

export default ({ runner }) => [
  {
    name: 'a server',
    // The matrix's installs do not have Express.
    when: !process.env.LOOPGUARD_E2E_NODE,
    options: recipe('An Express or Nest server'),
    files: {
      'src/look.ts': stats('look'),
      'src/app.ts': `
        import express from 'express';
        import { look } from './look';
        export const app = express().get('/orders', (_, res) => res.json(look())).get('/admin/export', (_, res) => res.json(look()));`,
    },
    source: `import request from 'supertest';\nimport { app } from '../src/app';\nimport { look } from '../src/look';`,
    tests: {
      'a route': fails(`await request(app).get('/orders');`, { ...stat('look'), has: ['GET /orders'] }),
      'an allowed route': passes(`await request(app).get('/admin/export').expect(200);`),
      'a job': passes('look();'),
    },
  },
  {
    name: 'a library',
    options: recipe('A library'),
    files: {
      'src/index.ts': `
        import fs from 'node:fs';
        const locate = (name: string) => fs.statSync(name) && name; // @locate
        export const loadSync = (name: string) => fs.readFileSync(locate(name));
        export const load = (name: string) => fs.promises.readFile(locate(name));`,
    },
    source: `import { load, loadSync } from '../src';`,
    tests: {
      'its synchronous function': passes(`loadSync('package.json');`),
      'its asynchronous one': fails(`await load('package.json');`, stat('locate')),
    },
  },
  {
    name: 'a monorepo',
    options: recipe('A monorepo'),
    cwd: 'packages/api',
    config:
      runner === 'jest'
        ? { transform: { '\\.ts$': ['babel-jest', { configFile: './babel.config.json' }] } }
        : {},
    files: {
      'packages/cli/index.ts': stats('command'),
      'packages/testing/index.ts': stats('seed'),
      'packages/store/index.ts': stats('store'),
    },
    source: `import { command } from '../../cli';\nimport { store } from '../../store';\nimport { seed } from '../../testing';`,
    tests: {
      'an allowed package, and one of test code': passes('command(); seed();'),
      'another package': fails('store();', stat('store')),
    },
  },
];
