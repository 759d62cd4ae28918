// The hints that all SQLite drivers share.
import { atStartUp, type Proof } from './proof';

const allowing = (driver: string) => `allow quick queries with { api: '${driver}.*', underMs: 20 }`;
export const quickQueryHint = (driver: string) => `${allowing(driver)}, and run slow ones in a worker thread`;

/** With no index, it reads the whole table for each row. */
const SLOW = 'select count(*) as n from item a where exists (select 1 from item b where b.id = a.id)';
const SEED = `pragma automatic_index = off; create table item (id);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 1800) insert into item select i from n`;

/** `Database` is an expression for the driver's class. */
export function sqliteProofs(driver: string, Database: string, needs?: string): Proof[] {
  const open = `new (${Database})(':memory:')`;
  const quick = Object.entries({
    exec: "void db.exec('create table other (a)')",
    run: "db.prepare('insert into item values (1)').run().changes",
    get: "db.prepare('select 1 as one').get().one",
    all: "db.prepare('select 1 as one').all()",
    iterate: "[...db.prepare('select 1 as one').iterate()]",
  });
  const seeded = `const db = ${open}; db.exec(${JSON.stringify(SEED)});`;
  const slow = `db.prepare('${SLOW}').get().n`;
  const proofs: Proof[] = [
    {
      api: `${driver}.open`,
      hint: "open the database once at start-up, in a module's top-level code",
      blocking: open,
      pick: "(db) => db.prepare('select 1 as one').get().one",
      fixes: { 'at start-up': atStartUp(open) },
    },
    ...quick.map(([name, run]) => ({
      api: `${driver}.${name}`,
      hint: quickQueryHint(driver),
      top: `const db = ${open}; db.exec('create table item (id)');`,
      blocking: run,
      fixes: { allowed: { run, allow: true as const } },
    })),
    {
      api: `${driver}.get`,
      title: 'that is slow',
      hint: `add an index that makes the query quick, or run it in a worker thread; ${allowing(driver)}`,
      top: seeded,
      blocking: slow,
      fixes: {
        indexed: { top: "db.exec('create index by_id on item (id)');", run: slow, allow: true },
        'in a worker': `await inWorker(() => { ${seeded} return ${slow}; })`,
      },
    },
  ];
  return proofs.map((proof) => ({ ...proof, needs }));
}
