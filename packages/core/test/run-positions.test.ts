import { expect, test } from 'vitest';
import { createRunPositions } from '../src/stack/run-positions';

/** A run in its third test file, with one answer kept from the second. */
function createRun() {
  const disk = { text: 'first' };
  const positions = createRunPositions(() => disk.text);
  const answers = (formatter = 'jest') => positions.answersAbout('a.js', formatter);
  for (const answer of ['too early', 'kept']) {
    positions.beginTestFile('run');
    answers()?.set('1:1', answer);
  }
  positions.beginTestFile('run');
  return { disk, positions, answers };
}

test('an answer serves later test files', () => {
  expect(createRun().answers()).toEqual(new Map([['1:1', 'kept']]));
});

test('nothing is kept from the test file that first sees an edit, since it may run the earlier text', () => {
  const { disk, positions, answers } = createRun();
  disk.text = 'second';
  expect([answers(), answers()]).toEqual([undefined, undefined]);
  positions.beginTestFile('run');
  expect(answers()).toEqual(new Map());
});

test.each(['another run', undefined])('answers do not carry over to the run %j', (runId) => {
  const { positions, answers } = createRun();
  positions.beginTestFile(runId);
  expect(answers()).toBeUndefined();
});

test("a test's own formatter gets none of the runner's answers", () => {
  expect(createRun().answers('own')).toBeUndefined();
});
