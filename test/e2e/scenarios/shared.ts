// What several topics use. It has no default export, so it adds no scenario.
import fs from 'node:fs';
import { fails, passes } from '../../support/scenario';

/** A module with one blocking call, at the marker `look`. */
export const look = {
  'src/look.ts': `
    import fs from 'node:fs';
    export const look = () => fs.statSync('.').isDirectory(); // @look
  `,
};
export const importLook = `import { look } from '../src/look';`;
export const looked = { api: 'fs.statSync', at: 'look' };
export const lookedOnce = {
  ...looked,
  has: ['1 blocking call'],
  lacks: [/held the event[^]*held the event/],
};

/** Source for `heap()`, the bytes in use after a full collection. */
export const heapMeter = `
import v8 from 'node:v8';
import vm from 'node:vm';

v8.setFlagsFromString('--expose-gc');
const collect = vm.runInNewContext('gc');
const heap = () => (collect(), process.memoryUsage().heapUsed);
`;

/** A scenario in which `work` makes very many calls. The heap is read before the test's scope closes. */
export const staysSmall = ({ head, work, has, ...scenario }) => ({
  source: `${heapMeter}${head}\nlet growth;`,
  tests: {
    'the message is short': fails(`const before = heap();\n${work}\ngrowth = heap() - before;`, {
      has,
      lacks: [/[^]{10000}/],
    }),
    'memory grows by less than 50 MB': passes('expect(growth).toBeLessThan(50e6);'),
  },
  ...scenario,
});

/** The same tests for each SQLite library. `imports` declares `Database`. */
export function databaseScenario(prefix, imports) {
  const file = `src/${prefix}`;
  const methods = ['open', 'exec', 'run', 'get', 'all', 'iterate'];
  const found = (method) => ({ api: `${prefix}.${method}`, at: method, lacks: ['hunter2'] });
  return {
    name: prefix,
    files: {
      [`${file}.ts`]: `
        ${imports}

        const database = new Database(':memory:');
        database.exec('create table users (password)');
        const [insert, select] = ['insert into users values (?)', 'select 1 as one'].map((sql) => database.prepare(sql));

        export const query = {
          open: () => new Database(':memory:'), // @open
          exec: () => database.exec("insert into users values ('hunter2')"), // @exec
          run: () => insert.run('hunter2'), // @run
          get: () => select.get(), // @get
          all: () => select.all(), // @all
          iterate: () => [...select.iterate()], // @iterate
        };
        export const isDatabase = (value) => value instanceof Database;
      `,
    },
    source: `import { allowBlocking } from 'loopguard';\nimport { isDatabase, query } from '../${file}';`,
    tests: {
      ...Object.fromEntries(methods.map((method) => [method, fails(`query.${method}();`, found(method))])),
      'results are unchanged': passes(`
        expect(allowBlocking(query.get).one).toBe(1);
        expect(isDatabase(allowBlocking(query.open))).toBe(true);
      `),
    },
  };
}

/** The config under a heading of docs/recipes.md. */
export function recipe(heading) {
  const manual = fs.readFileSync(new URL('../../../docs/recipes.md', import.meta.url), 'utf8');
  return JSON.parse(/```json\n([^]*?)```/.exec(manual.split(`## ${heading}\n`)[1])[1]);
}
