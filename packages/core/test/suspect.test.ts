import { expect, test } from 'vitest';
import type { Pulse, Answer } from '../src/hangs/pulse';
import { suspect } from '../src/hangs/suspect';

const LIMIT = 30_000;
const TICK = 200;
type Doing = Answer['kind'] | 'native' | 'stopped';

/** Follows a thread for ten minutes. Gives when it was first interrupted, and when it was judged to hang. */
function follow(
  doing: (ms: number) => Doing | 'free',
  { lookLeavesTrace = false, activities = ['a test'] } = {},
) {
  const header = { pid: 1, threadId: 0, file: 'a.test.js', limitMs: LIMIT, action: 'end' } as const;
  const pulse: Pulse = { header, beat: 0, activities, isWatched: true };
  let time = 0;
  let order = 0;
  let firstLook: number | undefined;
  const step = suspect(pulse, {
    lookLeavesTrace,
    isStopped: () => doing(time) === 'stopped',
    look() {
      firstLook ??= time;
      return ++order;
    },
  });
  for (let kind; time < 600_000 && (kind = doing(time)) !== 'free'; time += TICK) {
    const isAsked = order > (pulse.answer?.order ?? 0);
    if (isAsked && (kind === 'held' || kind === 'excused')) pulse.answer = { order, kind };
    if (step(pulse, TICK)) return { firstLook, hangAt: time };
  }
  return { firstLook };
}

test.each([false, true])('a held thread hangs soon after the limit (loud: %s)', (lookLeavesTrace) => {
  const { hangAt } = follow(() => 'held', { lookLeavesTrace });
  expect(hangAt).toBeGreaterThan(LIMIT);
  expect(hangAt).toBeLessThan(LIMIT * 1.35);
});

test('a look that leaves a trace waits for the limit', () => {
  expect(follow(() => 'held', { lookLeavesTrace: true }).firstLook).toBeGreaterThanOrEqual(LIMIT);
});

test.each(['excused', 'stopped'] as const)('time spent %s does not count towards later work', (first) => {
  for (let ms = 1000; ms < 4 * LIMIT; ms += 1300) {
    const doing = (time: number) => (time < ms ? first : time < ms + LIMIT - 1000 ? 'held' : 'free');
    expect(follow(doing).hangAt, `after ${ms} ms`).toBeUndefined();
  }
});

test('a native call gets the limit twice, and between tests all the time that it needs', () => {
  expect(follow(() => 'native').hangAt).toBeGreaterThan(2 * LIMIT);
  expect(follow(() => 'native', { activities: [] }).hangAt).toBeUndefined();
});
