import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCallTimer, precisionFor } from '../src/calls/call-timer';

/** A thread on Linux, which runs, waits for a core or sleeps when it is told to. */
function createThread() {
  const state = { at: 0, cpuMs: 0, queuedMs: 0, turns: 0, readings: 0 };
  const timer = createCallTimer(
    () => state.at,
    () => (state.readings++, { ...state }),
  );
  function spend({ cpu = 0, queued = 0, asleep = 0 }) {
    state.at += cpu + queued + asleep;
    state.cpuMs += cpu;
    state.queuedMs += queued;
    state.turns += Number(queued + asleep > 0);
  }
  function call(precisionMs, work, isQuery = false) {
    const [timing, startedAt] = [timer.start(precisionMs), state.at];
    spend(work);
    return timer.stop(timing, state.at - startedAt, isQuery);
  }
  return { state, spend, call };
}

test("a wait for a core is left out, and a wait for the disk only from a query's measured time", () => {
  const { call } = createThread();
  const work = { cpu: 3, queued: 50, asleep: 30 };
  expect(call(2, work)).toEqual({ ms: 33, measuredMs: 33 });
  expect(call(2, work, true)).toEqual({ ms: 33, measuredMs: 3 });
});

test('many quick calls share their readings', () => {
  const { state, call } = createThread();
  for (let count = 0; count < 1000; count++) call(2, { cpu: 0.125 }, true);
  expect(state.readings).toBe(63);
});

test('whatever came before a call, its time is right to within the precision', () => {
  const ms = fc.oneof(fc.integer({ min: 0, max: 8 }), fc.integer({ min: 0, max: 400 })).map((n) => n / 8);
  const work = fc.record({ cpu: ms, queued: ms, asleep: ms }, { requiredKeys: [] });
  fc.assert(
    fc.property(fc.array(fc.tuple(work, work)), (steps) => {
      const { spend, call } = createThread();
      for (const [between, inside] of steps) {
        spend(between);
        const truth = (inside.cpu ?? 0) + (inside.asleep ?? 0);
        expect(Math.abs(call(2, inside).ms - truth)).toBeLessThan(2);
      }
    }),
    { seed: 1 },
  );
});

test.each([
  [[20, 500], 2],
  [[500], 2],
  [[20, 5], 0.5],
  [[0.2], 0.1],
])('limits of %j ms ask for a precision of %d ms', (limits, precision) => {
  expect(precisionFor(limits)).toBe(precision);
});
