import { expect, test } from 'vitest';
import { withoutDiskWait } from '../src/calls/sqlite/disk-wait';

const before = { cpuMs: 500, queuedMs: 0, turns: 100 };

test.each([
  ['a commit on a busy disk', 80, { cpuMs: 501, turns: 114 }, 1],
  ['a query that computes', 80, { cpuMs: 579, turns: 102 }, 79],
  ['a wait for a lock', 300, { cpuMs: 502, turns: 170 }, 300],
  ['a wait of seconds', 2000, { cpuMs: 501, turns: 130 }, 2000],
  ['a system that does not tell', 80, { cpuMs: 501 }, 80],
])('%s', (_, ms, after, expected) => expect(withoutDiskWait(ms, before, after)).toBe(expected));
