import { ormScenario } from '../../e2e/scenarios/queries';
import { databaseScenario, recipe } from '../../e2e/scenarios/shared';
import { fails, passes } from '../../support/scenario';

const betterSqlite = databaseScenario('better-sqlite3', `import Database from 'better-sqlite3';`);

export default [
  betterSqlite,
  ormScenario('better-sqlite3', `import Database from 'better-sqlite3';`),
  {
    name: 'better-sqlite3, first loaded by a dependency inside a test',
    alone: true,
    files: {
      'node_modules/tiny-orm/index.js': `
        exports.one = () => new (require('better-sqlite3'))(':memory:').prepare('select 1').get();
      `,
    },
    source: `import orm from 'tiny-orm';`,
    tests: {
      'is seen': fails('orm.one(); // @orm', {
        api: ['better-sqlite3.open', 'better-sqlite3.get'],
        at: 'orm',
      }),
    },
  },
  {
    name: 'better-sqlite3 in a second file',
    files: betterSqlite.files,
    source: `import { query } from '../src/better-sqlite3';`,
    tests: { 'is seen once': fails('query.get();', { api: 'better-sqlite3.get', has: ['1 blocking call'] }) },
  },
  {
    name: "the manual's recipe for SQLite",
    options: recipe('An application on synchronous SQLite'),
    files: {
      'src/numbers.ts': `
        import Database from 'better-sqlite3';
        const query = new Database(':memory:').prepare(
          'with recursive n(i) as (select 1 union all select i + 1 from n where i < ?) select count(*) from n');
        export const countTo = (last: number) => query.get(last); // @count`,
    },
    source: `import { countTo } from '../src/numbers';`,
    tests: {
      'quick queries': passes('for (let n = 0; n < 20; n++) countTo(3);'),
      'a slow one': fails('countTo(3); countTo(2_000_000);', {
        api: 'better-sqlite3.get',
        at: 'count',
        has: ['1 blocking call'],
      }),
    },
  },
  {
    name: 'deasync',
    files: {
      'src/wait.ts': `
        import deasync from 'deasync';
        const pause = deasync((done) => setTimeout(done, 5));
        export const wrapped = () => [pause()]; // @wrapped
        export const sleep = () => [deasync.sleep(5)]; // @sleep
      `,
    },
    source: `import { sleep, wrapped } from '../src/wait';`,
    tests: {
      'a wrapped function': fails('wrapped();', { api: 'deasync.run', at: 'wrapped' }),
      sleep: fails('sleep();', { api: 'deasync.run', at: 'sleep' }),
      'loading it': passes(`expect((await import('deasync')).default.sleep).toBeDefined();`),
    },
  },
];
