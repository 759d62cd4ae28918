// The newest SQLite drivers are seen, and the profiler changes nothing in how long they wait for a lock.
import { describe, expect, test } from 'vitest';
import { evaluate, nodeMajor } from '../support/evaluate';
import { createProject } from '../support/project';

const DRIVERS = {
  libsql: "require('libsql')",
  ...(nodeMajor >= 22 && {
    'better-sqlite3': "require('better-sqlite3')",
    sqlite: "require('node:sqlite').DatabaseSync",
  }),
};

describe.each(Object.entries(DRIVERS))('%s', (name, Database) => {
  /** Runs `queries` on a second connection, while the first holds the lock. */
  async function whileLocked(queries) {
    const main = `require('loopguard').monitor({ stallMs: 100, onBlocking() {} });
      const [first, second] = [1, 2].map(() => new (${Database})('a.db'));
      second.exec('PRAGMA busy_timeout = 600; CREATE TABLE t (x)');
      const insert = second.prepare('INSERT INTO t VALUES (1)');
      first.exec('BEGIN IMMEDIATE');
      function attempt(query) {
        const from = Date.now();
        try { query(); } catch ({ message }) { console.log(/locked/.test(message), Date.now() - from >= 590); }
      }
      setTimeout(() => {
        [${queries}].forEach(attempt);
        first.exec('COMMIT');
        insert.run();
        console.log(second.prepare('SELECT count(*) AS n FROM t').get().n);
      });`;
    return createProject({ 'main.cjs': main }).exec(['--no-warnings', 'main.cjs']);
  }

  test('a query is a finding', async () => {
    const script = `const { measureBlocking } = require('loopguard');
      const database = new (${Database})(':memory:');
      measureBlocking(() => database.prepare('SELECT 1').get()).then(({ findings }) => console.log(JSON.stringify(findings)));`;
    expect(await evaluate(script)).toMatchObject([{ api: `${name}.get`, count: 1 }]);
  });

  test('a busy timeout lasts its whole time', async () => {
    const queries = `() => insert.run(), () => second.exec("INSERT INTO t VALUES (';');"), () => second.exec('BEGIN IMMEDIATE; DELETE FROM t; COMMIT')`;
    expect(await whileLocked(queries)).toMatchObject({ stdout: 'true true\n'.repeat(3) + '1\n', stderr: '' });
  });

  test('a script that cannot be repeated is not, and the run says if its wait was cut short', async () => {
    const script = `() => second.exec('CREATE TEMP TABLE u (x); INSERT INTO t VALUES (2)')`;
    const { stdout, stderr } = await whileLocked(script);
    expect(stdout).toMatch(/^true (true|false)\n1\n$/);
    if (stdout.includes('false')) expect(stderr).toContain("loopguard's profiler cut short SQLite's wait");
  });
});

test.skipIf(nodeMajor < 24)("node:sqlite's tag store is seen", async () => {
  const script = `const { measureBlocking } = require('loopguard');
    const sql = new (require('node:sqlite').DatabaseSync)(':memory:').createTagStore();
    measureBlocking(() => sql.all\`SELECT \${7} AS n\`).then((result) => console.log(JSON.stringify(result)));`;
  expect(await evaluate(script)).toMatchObject({ value: [{ n: 7 }], findings: [{ api: 'sqlite.all' }] });
});
