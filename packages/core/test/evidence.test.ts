import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evidenceOf } from '../src/stalls/evidence';

const INTERVAL = 5;
const node = { callFrame: { functionName: 'work' } };
const start = { time: 0, cpuMs: 0, queuedMs: 0, turns: 0 };
const user = (from) => ({ from, isExcused: false });
const samplesIn = (from, to) =>
  Array.from({ length: (to - from) / INTERVAL }, (_, n) => ({ node, time: from + (n + 1) * INTERVAL }));
const heldMs = (end, samples, owners = [user(0)]) =>
  evidenceOf(start, { ...start, time: 400, ...end }, samples, owners, INTERVAL).reduce(
    (sum, { ms }) => sum + ms,
    0,
  );

test.each([
  ['running', { cpuMs: 400 }, samplesIn(0, 400), 400],
  ['asleep in a call', { cpuMs: 4, turns: 80 }, samplesIn(0, 400), 400],
  ['mostly waiting for a core', { cpuMs: 40, queuedMs: 360, turns: 20 }, samplesIn(0, 400), 40],
  ['stopped', { cpuMs: 20, turns: 2 }, [...samplesIn(0, 10), ...samplesIn(390, 400)], 20],
  [
    'waiting for a core, where the system does not tell',
    { cpuMs: 60, queuedMs: undefined },
    samplesIn(0, 400),
    60,
  ],
])('400 ms spent %s', (_, end, samples, expected) => expect(heldMs(end, samples)).toBeCloseTo(expected, 0));

test("the time of loopguard's own work is not shared among the other samples", () => {
  const owners = [user(0), { from: 11, isExcused: true }];
  expect(heldMs({ cpuMs: 400 }, samplesIn(0, 400), owners)).toBe(10);
});

test('a few samples never stand for a long time', () => {
  const times = fc.uniqueArray(fc.integer({ min: 1, max: 400 }), { maxLength: 12 });
  fc.assert(
    fc.property(times, fc.nat(400), fc.nat(100), (list, cpuMs, turns) => {
      const samples = list.sort((a, b) => a - b).map((time) => ({ node, time }));
      expect(heldMs({ cpuMs, turns }, samples)).toBeLessThanOrEqual(samples.length * (4 * INTERVAL + 10));
    }),
    { seed: 20261223, numRuns: 500 },
  );
});
