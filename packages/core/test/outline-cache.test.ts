import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { buildOutline } from '../src/source/build-outline';
import { createOutlineCache } from '../src/source/outline-cache';
import { parseSource } from '../src/source/parse';
import { createSourceStore } from '../src/source/source-store';
import { folderWith } from './folder';

/** A source file, and a way to make the cache of one more worker. All of them count their parses in `parse`. */
function setUp(text = 'function first() { a(); }') {
  const folder = folderWith({ 'a.js': text });
  const [file, stored] = [path.join(folder, 'a.js'), path.join(folder, 'cache')];
  const parse = vi.fn((name, source) => buildOutline(parseSource(name, source)));
  function worker({ maker = 'one build', folders = [stored] } = {}) {
    const cache = createOutlineCache(parse);
    cache.shareThrough(() => createSourceStore(folders, maker));
    return cache;
  }
  const nameIn = (cache) => cache.outlineOf(file).functions[1].names[0];
  return { folder, file, stored, parse, worker, nameIn };
}

test('a second worker gets the same outline, and parses nothing', () => {
  const { file, parse, worker } = setUp(`
    class Shop { total = () => [1].map(() => sql\`SELECT  'é'\`); }
    app.get('/a', () => read(function named() { read(); read(); }));
    if (import.meta.vitest) test.extend({ a: ({}, use) => use() });`);
  const [parsed, stored] = [worker().outlineOf(file), worker().outlineOf(file)];
  expect(parse).toHaveBeenCalledTimes(1);
  expect(stored).toEqual(parsed);
  // A callback is known to be part of its function by having the very same names.
  const sharing = ({ functions }) => functions.map(({ names, outer }) => names === outer?.names);
  expect(sharing(stored)).toEqual(sharing(parsed));
  expect(sharing(stored)).toContain(true);
});

test('an edit that keeps the size and the time of change is seen, in memory and on disk', () => {
  const { file, stored, worker, nameIn } = setUp();
  const cache = worker();
  fs.utimesSync(file, 1, 1);
  expect(nameIn(cache)).toBe('first');
  fs.writeFileSync(file, 'function other() { a(); }');
  fs.utimesSync(file, 1, 1);
  expect([nameIn(worker()), nameIn(cache)]).toEqual(['other', 'other']);
  expect(fs.readdirSync(stored)).toHaveLength(1);
});

test("another build's entry is not used", () => {
  const { parse, worker, nameIn } = setUp();
  nameIn(worker());
  nameIn(worker({ maker: 'another build' }));
  expect(parse).toHaveBeenCalledTimes(2);
});

test('an entry that is cut short, or has any byte changed, is made again', () => {
  const { stored, parse, worker, nameIn } = setUp();
  nameIn(worker());
  const entry = path.join(stored, fs.readdirSync(stored)[0]);
  const whole = fs.readFileSync(entry);
  fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, flipped) => {
      const damaged = flipped
        ? whole.map((byte, i) => (i === at ? byte ^ flipped : byte))
        : whole.subarray(0, at);
      fs.writeFileSync(entry, damaged);
      parse.mockClear();
      expect([nameIn(worker()), nameIn(worker())]).toEqual(['first', 'first']);
      expect(parse).toHaveBeenCalledTimes(1);
    }),
    { seed: 1, examples: [0, 20, whole.length - 1].map((at) => [at, 0]) },
  );
});

test('the folder may be deleted while a worker uses it', () => {
  const { file, stored, worker, nameIn } = setUp();
  const cache = worker();
  nameIn(cache);
  fs.rmSync(stored, { recursive: true });
  fs.writeFileSync(file, 'function other() {}');
  expect(nameIn(cache)).toBe('other');
  expect(fs.readdirSync(stored)).toHaveLength(1);
});

test('a folder that cannot be written gives way to the next, or to parsing each time', () => {
  const { file, stored, parse, worker, nameIn } = setUp();
  const unusable = path.join(file, 'below a file');
  for (const folders of [[unusable], [unusable], [unusable, stored], [unusable, stored]])
    expect(nameIn(worker({ folders }))).toBe('first');
  expect(parse).toHaveBeenCalledTimes(3);
});

test('a failure to parse is not left for other workers', () => {
  const { file, parse, worker, nameIn } = setUp();
  parse.mockReturnValueOnce(undefined);
  expect(worker().outlineOf(file)).toBeUndefined();
  expect(nameIn(worker())).toBe('first');
});

test('files that come and go cannot fill the disk', () => {
  const folder = folderWith({});
  for (let run = 0; run < 10; run++) createSourceStore([folder], 'one build', 4).write(`/${run}.js`, '', 'a');
  expect(fs.readdirSync(folder).length).toBeLessThanOrEqual(4);
});
