import { expect, test } from 'vitest';
import { timeHolds } from '../src/timeline/time-holds';
import { createTimeline } from '../src/timeline/timeline';

/** Measures `work` on a clock that moves only when it calls `spend`. */
async function measure(work) {
  const scope = { kind: 'measure' };
  let time = 0;
  const timeline = createTimeline({
    now: () => time,
    whoRuns: () => ({ scope, request: undefined, isOwnWork: false, isInCall: false }),
    callbacksDiffer: () => false,
    onChange: () => () => {},
  });
  const holds = timeHolds(timeline, scope);
  await work(() => void (time += 10));
  holds.stop();
  return [holds.blockedMs, holds.longestMs];
}

const later = (schedule, work) => new Promise((resolve) => schedule(() => resolve(work())));
const tenTimes = (make) => Promise.all(Array.from({ length: 10 }, make));
async function oneByOne(step) {
  for (let n = 0; n < 10; n++) await step();
}

test.each([
  ['immediates that were queued together', (spend) => tenTimes(() => later(setImmediate, spend)), 100],
  ['microtasks and ticks', (spend) => oneByOne(() => later(process.nextTick, spend)), 100],
  ['immediates that wait for each other', (spend) => oneByOne(() => later(setImmediate, spend)), 10],
  ['timers that wait for each other', (spend) => oneByOne(() => later(setTimeout, spend)), 10],
  [
    'timers and immediates in turn',
    (spend) => oneByOne(() => later(setTimeout, () => {}).then(() => later(setImmediate, spend))),
    10,
  ],
])('the longest hold of %s', async (_, work, longestMs) => {
  expect(await measure(work)).toEqual([100, longestMs]);
});
