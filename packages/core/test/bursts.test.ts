// Bursts of clock reads, on a clock that moves only when the test says.
import { expect, test } from 'vitest';
import { createBursts } from '../src/busy-waits/bursts';

function setUp({ error = undefined as Error | undefined } = {}) {
  const thread = {
    time: 0,
    cpuMs: 0,
    place: 'loop',
    request: undefined as string | undefined,
    stacks: 0,
    scope: undefined as string | undefined,
  };
  const recorded = [];
  const listeners = new Set<() => void>();
  const bursts = createBursts({
    now: () => thread.time,
    cpuTime: () => thread.cpuMs,
    currentScope: () => thread.scope,
    currentRequest: () => thread.request,
    onInterruption: (end) => (listeners.add(end), () => listeners.delete(end)),
    takeStack: () => (thread.stacks++, [thread.place]),
    pathOf: ([place]) => place,
    mustStop: () => error !== undefined,
    record: ({ scope, request, paths }) => (
      recorded.push({ scope, request, ...Object.fromEntries(paths) }),
      error
    ),
  });
  const pass = (ms: number, cpuMs = ms) =>
    Object.assign(thread, { time: thread.time + ms, cpuMs: thread.cpuMs + cpuMs });

  /** Reads the clock for `ms`, or until it is stopped with an error. */
  function spin(ms: number, stepMs = 0.125) {
    for (const end = thread.time + ms; thread.time < end; pass(stepMs)) {
      const verdict = bursts.check();
      if (verdict) return verdict;
    }
  }
  const interrupt = () => [...listeners].forEach((end) => end());
  return { bursts, thread, recorded, listeners, pass, spin, interrupt };
}

const about = (ms: number) => expect.closeTo(ms, -0.7);

test('a long burst is recorded once, when it is over, with the time at each path', () => {
  const { thread, recorded, listeners, spin, interrupt } = setUp();
  spin(30);
  thread.place = 'other';
  spin(20);
  expect(recorded).toEqual([]);
  interrupt();
  expect(recorded).toEqual([{ loop: about(30), other: about(20) }]);
  expect(listeners.size).toBe(0);
});

test('a wait belongs to the block that it is in, also when the reads began before that', () => {
  const { thread, recorded, spin, interrupt } = setUp();
  thread.scope = 'test';
  spin(1);
  thread.scope = 'block';
  spin(30);
  interrupt();
  expect(recorded).toEqual([{ scope: 'block', loop: about(30) }]);
});

test('short bursts do not add up, and the shortest take no stack', () => {
  const { thread, recorded, spin, interrupt } = setUp();
  for (const ms of [1, 1, 1]) {
    spin(ms);
    interrupt();
  }
  expect(thread.stacks).toBe(0);
  for (const ms of [15, 15, 15]) {
    spin(ms);
    interrupt();
  }
  expect(recorded).toEqual([]);
});

test('work that looks at the clock only now and then is no wait', () => {
  const { recorded, spin, interrupt } = setUp();
  spin(1000, 10);
  interrupt();
  expect(recorded).toEqual([]);
});

test.each([
  ['a wait for a core counts', 0, 5, [{ loop: about(40) }]],
  ['other work does not count', 30, 5, []],
  ['a wait for a core does not count if the reads end with it', 0, 0.125, []],
])('in the middle of a burst, %s', (_, cpuMs, afterMs, expected) => {
  const { recorded, pass, spin, interrupt } = setUp();
  spin(5);
  pass(30, cpuMs);
  spin(afterMs);
  interrupt();
  expect(recorded).toEqual(expected);
});

test('a long burst is sampled less and less', () => {
  const { thread, spin } = setUp();
  spin(2000);
  expect(thread.stacks).toBeLessThan(650);
});

test('each request in one callback has a burst of its own', () => {
  const { thread, recorded, spin, interrupt } = setUp();
  spin(1);
  for (thread.request of ['a', 'b']) spin(30);
  interrupt();
  expect(recorded).toEqual(['a', 'b'].map((request) => ({ request, loop: about(29) })));
});

test('a burst that must be stopped gets its error as soon as it is long enough', () => {
  const error = new Error('stop');
  const { thread, recorded, spin } = setUp({ error });
  expect(spin(1000)).toBe(error);
  expect([thread.time, recorded.length]).toEqual([about(18), 1]);
});

test('only a long burst is ended early', () => {
  const { bursts, recorded, spin } = setUp();
  for (const ms of [10, 10]) {
    spin(ms);
    bursts.endIfLong();
  }
  expect(recorded).toEqual([{ loop: about(20) }]);
});
