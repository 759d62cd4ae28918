import { expect, test, vi } from 'vitest';
import { createAnswerCache } from '../src/source/answer-cache';
import { createSourceStore } from '../src/source/source-store';
import { folderWith } from './folder';

function setUp() {
  const store = createSourceStore([folderWith({})], 'one build');
  const write = vi.spyOn(store, 'write');
  function worker() {
    const cache = createAnswerCache();
    cache.shareThrough(() => store);
    return cache;
  }
  return { worker, write };
}

test('another worker gets the saved answers, but only for the same file and text', () => {
  const { worker } = setUp();
  const first = worker();
  first.answersAbout('/a.js', 'text').set('1:1', { names: ['é'] });
  first.save();
  expect([...worker().answersAbout('/a.js', 'text')]).toEqual([['1:1', { names: ['é'] }]]);
  expect(worker().answersAbout('/b.js', 'text').size).toBe(0);
  expect(worker().answersAbout('/a.js', 'edit').size).toBe(0);
  expect(first.answersAbout('/a.js', 'edit').size).toBe(0);
});

test('a later worker adds to the answers, and one that has nothing new writes nothing', () => {
  const { worker, write } = setUp();
  for (const question of ['1:1', '2:1', '1:1']) {
    const cache = worker();
    cache.answersAbout('/a.js', 'text').set(question, true);
    cache.save();
    cache.save();
  }
  expect(write).toHaveBeenCalledTimes(2);
  expect([...worker().answersAbout('/a.js', 'text').keys()]).toEqual(['1:1', '2:1']);
});
