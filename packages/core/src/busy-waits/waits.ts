// From the sampled stacks of a burst of clock reads to the loops that only waited.
import { BUSY_WAIT } from '../catalogue/catalogue';
import type { CallPath } from '../stack/call-path';
import { isExemptCall, isWatchedCall } from '../stack/exempt';
import { isUserCode, type Frame } from '../stack/frame';
import { originalOf } from '../stack/original';
import { DATE_LIBRARIES } from './idle-code';
import { askWaitLoop } from './wait-loop';

/** A wait of 20 ms by `Date.now()` can last 19, and its first reads go unseen. */
export const THRESHOLD_MS = 17.5;
/** How many helpers may lie between a loop and its clock. */
const MAX_HELPERS = 4;

const isCandidate = (frame: Frame) =>
  isUserCode(frame) && !frame.waiting && !DATE_LIBRARIES.test(frame.script.package?.name ?? '');

/** The stack from the waiting loop on, if there is one. */
function waitLoopOf(path: CallPath): Frame[] | undefined {
  // A marked function that spins is a finding already.
  if (isExemptCall(path.frames) || path.frames.some(isWatchedCall)) return undefined;
  // jsdom's performance.now() is a way to Node's.
  const stack = path.frames.filter(({ script }) => script.package?.name !== 'jsdom');
  const frames = stack.filter(isCandidate).slice(0, MAX_HELPERS + 1);
  const positions = frames
    .map(originalOf)
    .map(({ script, line, column }) => ({ file: script.path, line, column }));
  const loop = askWaitLoop.needed(positions, frames[0] === stack[1]);
  if (!loop) return undefined;
  const { index, ...start } = loop;
  const frame = frames[index]!;
  const atLoop = { ...frame, ...start, original: { ...originalOf(frame), ...start }, source: undefined };
  return [atLoop, ...stack.slice(stack.indexOf(frame) + 1)];
}

const loops = new WeakMap<CallPath, Frame[] | undefined>();

/** The loops that waited long enough, each with a call path that starts at the loop. */
export function waitsAmong(sampled: Map<CallPath, number>): { path: CallPath; ms: number }[] {
  const waits = new Map<string, { path: CallPath; ms: number }>();
  for (const [path, ms] of sampled) {
    if (!loops.has(path)) loops.set(path, waitLoopOf(path));
    const frames = loops.get(path);
    if (!frames) continue;
    const key = frames.map(({ url, line, column }) => `${url}:${line}:${column}`).join();
    const wait = waits.get(key) ?? { path: { rule: BUSY_WAIT, frames }, ms: 0 };
    wait.ms += ms;
    waits.set(key, wait);
  }
  return [...waits.values()].filter(({ ms }) => ms >= THRESHOLD_MS);
}
