import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printStatement } from '../src/finding/statement';

test.each([
  ["SELECT 'hunter22' AS name", 'SELECT ? AS name'],
  [
    "select * from t1\n  where a = 'it''s' and b > -1.5e3 and c = x'ff' -- mine\n;",
    'select * from t1 where a = ? and b > ? and c = ?',
  ],
  [
    'select "t"."a" from "t" /* user 7 */ where "t"."a" = "u"."b" limit 0x10',
    'select "t"."a" from "t" where "t"."a" = "u"."b" limit ?',
  ],
  [
    'select 1 from t where name = "alice" or name in ("bob", "eve")',
    'select ? from t where name = ? or name in (?)',
  ],
  ['select a from t where a in ($1, $2, ?3) and b = :name', 'select a from t where a in (?) and b = :name'],
  [
    'insert into t (a, b) values (1, null), (?, true) on conflict ("a") do nothing',
    'insert into t (a, b) values (?, ?) on conflict ("a") do nothing',
  ],
  ['update t set a = null where b is not null', 'update t set a = ? where b is not null'],
  [
    'update t set a = case when id = 1 then 2 when id = 3 then 4 end',
    'update t set a = case when id = ? then ? end',
  ],
  ['release savepoint sp12', 'release savepoint ?'],
  ['drop table tmp_9f8a7b6c5d4e3f2a', 'drop table ?'],
  ["select 'never closed", 'select ?'],
])('%s', (sql, printed) => expect(printStatement(sql)).toBe(printed));

test('neither the values nor their number change a statement', () => {
  const value = fc.oneof(
    fc.string({ unit: 'binary' }).map((text) => `'${text.replaceAll("'", "''")}'`),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.constantFrom('NULL', '?'),
  );
  fc.assert(
    fc.property(fc.array(value, { minLength: 1 }), (values) => {
      expect(printStatement(`delete from t where a in (${values.join(', ')})`)).toBe(
        'delete from t where a in (?)',
      );
      const rows = values.map((each) => `(${each}, ${values[0]})`);
      expect(printStatement(`insert into t values ${rows.join(',')}`)).toBe('insert into t values (?, ?)');
    }),
    { seed: 20261224 },
  );
});

test('long statements that differ only in what is left out stay apart', () => {
  const columns = Array.from({ length: 100 }, (_, index) => `column${index}`).join(', ');
  const [one, other] = [columns, columns.replace('column50', 'secret')].map((list) =>
    printStatement(`select ${list} from orders where id = 7`),
  );
  expect(one).toMatch(/^select column0, .{60,80} … .{150,200} from orders where id = \? ~\w{8}$/);
  expect(other).not.toBe(one);
});

test('a statement of many megabytes is printed', () => {
  const rows = Array.from({ length: 100_000 }, (_, id) => `(${id}, 'user ${id}')`);
  expect(printStatement(`insert into t values ${rows.join(', ')}`)).toBe('insert into t values (?, ?)');
  expect(printStatement(`select '${"ab''".repeat(2_000_000)}'`)).toBe('select ?');
});
