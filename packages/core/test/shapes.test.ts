import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseSource, walk } from '../src/source/parse';
import { shapeAt } from '../src/source/shapes/shape-at';
import { shapeOf } from '../src/source/shapes/shape-of';
import { folderWith } from './folder';

function suspectsIn(body: string, above = '') {
  const kinds: string[] = [];
  const source = `${above}\nasync function work(rows, users, db) { ${body} }`;
  walk(parseSource('a.ts', source)!, (node, ancestors) => {
    const shape = shapeOf(node, ancestors);
    if (shape && !shape.looksHarmless) kinds.push(shape.kind);
  });
  return kinds;
}

describe('a nested search', () => {
  test.each([
    'return rows.map((row) => users.find((user) => user.id === row.userId));',
    'for (const row of rows) if (users.includes(row.user)) db.add(row);',
    'for (let i = 0; i < rows.length; i++) db.add(users.indexOf(rows[i]));',
    'return rows.filter((row, at, all) => all.indexOf(row) === at);',
    'return rows.reduce((seen, row) => (seen.includes(row) || seen.push(row), seen), []);',
    'const seen = []; for (const row of rows) if (!seen.some((each) => each.id === row.id)) seen.push(row);',
    'const seen = [0]; for (const row of rows) if (!seen.includes(row)) seen.push(row);',
    'return rows.filter((row) => Object.keys(users).includes(row.id));',
    'return rows.filter((row) => this.users!.map((user) => user.id)?.includes(row.id));',
    'return _.map(rows, (row) => _.find(users, (user) => user.id === row.id));',
    'for (const row of rows) for (const user of users) if (user.id === row.userId) row.user = user;',
    'rows.sort((a, b) => users.indexOf(a) - b.rank);',
  ])('is %s', (body) => expect(suspectsIn(body)).toEqual(['nested-search']));

  test.each([
    'return users.find((user) => user.id === rows[0].id);',
    'for (const row of users.filter((user) => user.id === db.id)) db.add(row);',
    "return rows.filter((row) => ['a', 'b'].includes(row.state));",
    "const states = ['a', 'b']; return rows.filter((row) => states.includes(row.state));",
    'return rows.filter((row) => STATES.includes(row.state) || imported.includes(row.state));',
    'return rows.filter((row) => row.tags.includes(row.id));',
    'return rows.filter((row) => users[row.id].includes(row.tag));',
    "return rows.filter(() => users.includes('root'));",
    "for (const key of ['a', 'b']) if (users.includes(key)) db.add(key);",
    'return rows.filter((row) => db.errorMessage.includes(row));',
    'const all = db.join(); return rows.filter((row) => all.includes(row));',
    'return rows.filter((row) => db.allowedFields.includes(row));',
    'for (const row of rows) db.find({ id: row.id });',
    'for (const row of rows) db.on(row, () => users.includes(row));',
    'let node = db; for (const row of rows) node = node.children.find((child) => child.name === row);',
  ])('is not %s', (body) => expect(suspectsIn(body, "import { imported } from './a';")).toEqual([]));

  test('follows the nearest declaration of a name', () => {
    expect(suspectsIn('rows.filter((row) => users.includes(row));', "const users = ['a'];")).toHaveLength(1);
  });
});

describe('a growing copy', () => {
  test.each([
    'return rows.reduce((all, row) => ({ ...all, [row.id]: row }), {});',
    'return rows.reduce((all, row) => { return row.ok ? [...all, row] : all; }, []);',
    'return rows.reduce((all, row) => all.concat(row.tags), []);',
    'return rows.reduce((all, row) => Object.assign({}, all, row), {});',
    'let all = []; for (const row of rows) all = [...all, row] as Row[];',
    'let all = new Set(); rows.forEach((row) => { all = new Set([...all, row]); });',
    'for (const row of rows) this.all = this.all.concat(row);',
    'for (const row of rows) users[row.key] = [...(users[row.key] ?? []), row];',
    'for (const row of rows) users.set(row.key, [...(users.get(row.key) || []), row]);',
    "let all = Buffer.alloc(0); db.on('data', (chunk) => { all = Buffer.concat([all, chunk]); });",
  ])('is %s', (body) => expect(suspectsIn(body)).toEqual(['growing-copy']));

  test.each([
    'return rows.map((row) => ({ ...row, [row.id]: 1 }));',
    'return rows.reduce((sum, row) => ({ ...sum, total: sum.total + row.price }), {});',
    'return rows.reduce((all, row) => Object.assign(all, row, users), {});',
    'for (const row of rows) row.tags = [...row.tags, 1];',
    "let all = ''; for (const row of rows) all = all.concat(row);",
    'let all = []; for (const row of [1, 2]) all = [...all, row];',
    "db.on('data', (chunk) => { rows = Buffer.concat([rows, chunk]); rows = rows.subarray(db.read(rows)); });",
    'rows = [...rows, 1];',
  ])('is not %s', (body) => expect(suspectsIn(body)).toEqual([]));
});

describe('a serial await', () => {
  test.each([
    'const a = await db.orders(); const b = await db.users(); const c = await db.tags();',
    'for (const row of rows) { const user = await db.user(row.id); await db.tags(user); }',
    'for (let i = 0; i < rows.length; i++) users.push(await db.user(rows[i]));',
  ])('is %s', (body) => expect(suspectsIn(body)).toEqual(['serial-await']));

  test.each([
    'const { id } = await db.order(); const b = await db.user({ id });',
    'await db.connect(); await db.migrate();',
    'const a = await db.createOrder(); const b = await db.orders();',
    'const a = await db.orders(tx); const b = await db.users(tx);',
    'for (const row of rows) await new Promise(setImmediate);',
    'for (const row of rows) await sleep(row.ms);',
    'for (const row of rows) if (await db.has(row)) return row;',
    'for (const row of rows) users = await row.apply(users);',
    'for (const batch of rows) await Promise.all(batch.map(db.user));',
    'for await (const row of rows) await db.user(row);',
    'await Promise.all(rows.map(async (row) => await db.user(row)));',
  ])('is not %s', (body) => expect(suspectsIn(body)).toEqual([]));
});

describe('the shape at a position', () => {
  const source = `function link(rows, users) {
  const sorted = rows.toSorted();
  return sorted.map((row) => {
    const copy = structuredClone(row);
    return [copy, users.find((user) => user.id === row.userId)];
  });
}
function userOf(users, id) {
  return users.find((user) => user.id === id);
}
const known = (rows) => rows.filter((row) => KNOWN.includes(row));
async function plain(db) {
  const a = await db.a();
  const b = await db.b();
}`;
  const at = (line: number, column: number) =>
    shapeAt(path.join(folderWith({ 'a.js': source }), 'a.js'), line, column);

  test.each([
    [5, 40, 'line'],
    [4, 18, 'loop'],
    [2, 3, 'function'],
    [1, 14, 'function'],
  ])('%i:%i is near the search by its %s', (line, column, nearness) => {
    const hint = expect.stringContaining('Map');
    expect(at(line, column)).toEqual({ kind: 'nested-search', line: 5, column: 25, nearness, hint });
  });

  test('a search with no loop depends on its caller', () => {
    expect(at(9, 16)).toMatchObject({ line: 9, nearness: 'caller' });
  });

  test('a search that looks harmless still explains time on its own line', () => {
    expect(at(11, 52)).toMatchObject({ line: 11, nearness: 'line' });
  });

  test('awaits explain no hold', () => expect(at(14, 13)).toBeUndefined());
});
