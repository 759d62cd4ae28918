import { executionAsyncResource } from 'node:async_hooks';

const kept: object[] = [];

/**
 * When V8 collects garbage at a moment with no `process.nextTick` waiting, it can forget the shape of Node's record of
 * one. From then on every tick takes a slow path, which costs a small server a fifth of its speed. Loading loopguard
 * makes such a collection more likely, so one record is kept.
 */
export function keepTicksQuick(): void {
  if (kept.length === 0) process.nextTick(() => kept.push(executionAsyncResource()));
}
