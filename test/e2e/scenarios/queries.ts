// Queries that an ORM runs with no frame of the caller's. The matrix runs this on the drivers from npm too.
import { BURN } from '../../support/cpu-work';
import { fails, passes } from '../../support/scenario';

const SLOW =
  'with recursive n(i) as (select 1 union all select i + 1 from n where i < LAST) select count(*) from n';

/** `imports` must give `Database`. */
export function ormScenario(prefix: string, imports: string) {
  const known = (call: string) => ({ api: `${prefix}.get`, package: 'lazy-orm', call, underMs: 50 });
  const entries = [known('select ? as name'), known(SLOW.replace(/1|LAST/g, '?'))];
  return {
    name: `${prefix} behind an ORM`,
    options: { only: 'app', baseline: `${prefix}.json`, allow: [{ function: 'migrate' }] },
    files: {
      [`${prefix}.json`]: { version: 1, entries },
      // As in Drizzle and Knex, a query is a thenable.
      'node_modules/lazy-orm/index.js': `
        exports.on = (database) => ({
          query: (sql) => ({ then: (...both) => Promise.resolve(database.prepare(sql).get()).then(...both) }),
          later: (sql) => new Promise((resolve) => setImmediate(() => resolve(database.prepare(sql).get()))),
        });`,
      'src/store.ts': `
        ${imports}
        import { on } from 'lazy-orm';

        const { query, later } = on(new Database(':memory:'));
        export const greet = async (name: string) => (await query("select '" + name + "' as name")).name;
        export const countTo = async (last: number) => await query('${SLOW}'.replace('LAST', String(last)));
        export async function added() {
          await query("select 'hunter2' as password"); // @added
        }
        export const returned = () => query('select 2 as two');
        export const inCallback = async () => [await later('select 3 as three'), await later('select 4 as four')];
        export async function migrate() {
          await query('select 5 as five');
        }`,
    },
    source: `import { added, countTo, greet, inCallback, migrate, returned } from '../src/store';`,
    tests: {
      'a known statement passes with any values': passes(
        `expect(await greet('Ada')).toBe('Ada'); await countTo(3);`,
      ),
      'unless it has become slow': fails('await countTo(2_000_000);', {
        has: ['covers up to 50 ms for this call'],
      }),
      'a new one fails at the line that awaits it': fails('await added();', {
        at: 'added',
        has: [/statement +select \? as password/],
        lacks: ['hunter2'],
      }),
      'one that only the test awaits is no test code': fails('await returned();', {
        has: ['select ? as two'],
      }),
      'with no line to be had, each statement is shown': fails('await inCallback();', {
        has: ['select ? as three', 'select ? as four'],
        lacks: ['your code'],
      }),
      'a rule can name the function that awaits': passes('await migrate();'),
    },
  };
}

/** No stack is taken before a query that a rule would allow from anywhere, were it quick. */
const quickQueries = {
  name: 'a rule for quick queries',
  options: {
    allow: [{ api: 'libsql.*', underMs: 100, reason: 'SQLite' }],
    deny: [{ api: 'libsql.run', function: 'purge' }],
  },
  files: {
    'node_modules/libsql/package.json': { name: 'libsql', version: '0.5.0' },
    'node_modules/libsql/index.js': `
      ${BURN}
      class Statement {
        get(ms, error) { burn(ms, Math.random); if (error) throw error; return 'row'; }
        run() {}
      }
      module.exports = class Database { prepare() { return new Statement(); } };`,
    'src/shelf.ts': `
      import Database from 'libsql';

      const database = new Database();
      export function find(ms: number, error?: Error) {
        return database.prepare("select 'hunter2'").get(ms, error); // @find
      }
      export function purge() {
        database.prepare('delete from shelf').run(); // @purge
      }`,
  },
  source: `import { find, purge } from '../src/shelf';`,
  tests: {
    'allows and counts them': passes(`for (let n = 0; n < 7; n++) expect(find(0)).toBe('row');`),
    'leaves a slow one its line and its statement': fails('find(200);', {
      at: 'find',
      function: 'find',
      has: [/statement +select \?/],
    }),
    'also when that throws': fails(`expect(() => find(200, new Error('locked'))).toThrow('locked');`, {
      at: 'find',
    }),
    'yields to a deny rule': fails('purge();', { at: 'purge' }),
  },
  output: { has: ['Allow rules hid 7 calls.'] },
};

export default ({ nodeMajor, traits }) => [
  quickQueries,
  {
    ...ormScenario('sqlite', `import { DatabaseSync as Database } from 'node:sqlite';`),
    when: nodeMajor >= 22 && !traits.dom,
  },
];
