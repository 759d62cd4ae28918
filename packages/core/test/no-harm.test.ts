import { expect, test } from 'vitest';
import { canRepeat } from '../src/calls/sqlite/busy-timeout';
import { callPathAbove } from '../src/stack/call-path';
import { withoutCredentials } from '../src/support/credentials';
import { createHiddenField } from '../src/support/hidden-field';

test('a hidden field shows on no object, not even on one that inherits from it', () => {
  const [field, object] = [createHiddenField(), {}];
  field.set(object, 1);
  field.set(object, 2);
  expect([field.get(object), Reflect.ownKeys(object)]).toEqual([2, []]);
  expect([Object.create(object), undefined, 'text'].map(field.get)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test('deep stacks share a bounded call path, which keeps its outermost callers', () => {
  const rule = { api: 'a' };
  const call = () => callPathAbove(rule, call);
  const descend = (left) => (left === 0 ? call() : [descend(left - 1)][0]);
  const paths = (function outermost() {
    return Array.from({ length: 200 }, (_, n) => descend(300 + 10 * n));
  })();
  expect(new Set(paths).size).toBe(1);
  expect(paths[0].frames.length).toBeLessThan(300);
  expect(paths[0].frames.map(({ name }) => name)).toContain('outermost');
});

test.each([
  ["INSERT INTO t VALUES ('a; b'); -- c; d", false, true],
  ['BEGIN IMMEDIATE; DELETE FROM t; COMMIT;', false, true],
  ['BEGIN; DELETE FROM t; COMMIT', true, false],
  ['BEGIN; DELETE FROM t; COMMIT; DELETE FROM u', false, false],
  ['DELETE FROM t; DELETE FROM u', false, false],
])('after SQLITE_BUSY, %s with a transaction open: %s is repeated: %s', (sql, isInTransaction, isRepeated) =>
  expect(canRepeat(sql, isInTransaction)).toBe(isRepeated),
);

test.each([
  ["run('mysql -pHunter2', 'a')", "run('…', 'a')"],
  ['run(`zip -P Hunter2 a`)', 'run(`…`)'],
  ['run("tool --password=Hunter2")', 'run("…")'],
  ["run('PGPASSWORD=Hunter2 psql')", "run('…')"],
  ["open('postgres://me:Hunter2@db/shop')", "open('…')"],
  ["run('git rev-parse HEAD'); read('a-p/b.txt')", "run('git rev-parse HEAD'); read('a-p/b.txt')"],
])('%s is quoted as %s', (code, quoted) => expect(withoutCredentials(code)).toBe(quoted));
