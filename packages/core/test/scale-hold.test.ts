import { expect, test } from 'vitest';
import { heldMs } from '../src/scale/longest-hold';

test.skipIf(process.platform === 'win32').each([
  ['work on a busy machine', { time: 500, cpuMs: 50, queuedMs: 450 }, 50],
  ["work that waits for the collector's threads there", { time: 800, cpuMs: 50, queuedMs: 450 }, 50],
  ['work on a system that tells no wait for a core', { time: 300, cpuMs: 50 }, 50],
  ['a wait for I/O', { time: 200, cpuMs: 1, queuedMs: 0, idleMs: 199 }, 1],
  ['a sleep in a call', { time: 100, cpuMs: 20, queuedMs: 0 }, 100],
  ['a sleep in a call on a busy machine', { time: 230, cpuMs: 2, queuedMs: 30 }, 200],
])('the hold of %s', (_, end, ms) => {
  expect(heldMs({ time: 0, cpuMs: 0, queuedMs: 0, idleMs: 0 }, { idleMs: 0, ...end })).toBe(ms);
});
