// The longest time for which one run of a function keeps the event loop from turning.
import { performance } from 'node:perf_hooks';
import type { ThreadTime } from '../support/thread-time';
import type { Clocks, Interval } from './tools';

export interface Hold {
  ms: number;
  during: Interval;
  /** All of the run's holds together. */
  totalMs: number;
}

interface Mark extends ThreadTime {
  time: number;
  idleMs: number;
}

const markOf = (clocks: Clocks): Mark => ({
  ...clocks.threadTime(),
  time: clocks.now(),
  idleMs: performance.nodeTiming.idleTime,
});

/** The profiler's signal makes Node lose count of its idle time, so the loop is never left to idle for longer. */
const WAKE_MS = 1;

/** Windows counts CPU time in steps of 16 ms. */
const hasFineCpuTime = process.platform !== 'win32';

/** CPU time is the same on a busy machine. It misses only a thread that sleeps in a call, such as `execSync`. */
export function heldMs(from: Mark, to: Mark): number {
  const [wallMs, cpuMs] = [to.time - from.time, to.cpuMs - from.cpuMs];
  const queuedMs = (to.queuedMs ?? 0) - (from.queuedMs ?? 0);
  const busyMs = wallMs - queuedMs - (to.idleMs - from.idleMs);
  // On a busy machine the thread also sleeps until the collector's other threads get a core, which is no fault of the code.
  const isQuiet = to.queuedMs !== undefined && queuedMs < cpuMs / 2;
  const hasSlept = busyMs > 3 * WAKE_MS + (isQuiet ? 2 * cpuMs : Math.max(10 * cpuMs, queuedMs));
  // The CPU time of a whole process, which is all that some systems tell, can be more than the time that passed.
  return hasSlept || !hasFineCpuTime ? busyMs : Math.min(cpuMs, wallMs);
}

const nextTurn = (clocks: Clocks): Promise<void> => new Promise((resolve) => clocks.setImmediate(resolve));

/**
 * An immediate that renews itself runs once in each turn of the loop, so what lies between two is one hold, whoever's
 * code it is: a server's in this thread too. It is unreferenced, which lets the loop sleep while the run waits.
 */
export async function longestHoldOf(
  run: () => unknown,
  clocks: Clocks,
  isWanted: () => boolean,
): Promise<Hold> {
  await nextTurn(clocks);
  const longest: Hold = { ms: 0, during: [0, 0], totalMs: 0 };
  let isRunning = true;
  let last = markOf(clocks);
  function endHold(): void {
    const mark = markOf(clocks);
    const ms = heldMs(last, mark);
    longest.totalMs += ms;
    if (ms > longest.ms) Object.assign(longest, { ms, during: [last.time, mark.time] });
    last = mark;
  }
  function onTurn(): void {
    if (!isRunning || !isWanted()) return;
    endHold();
    clocks.setImmediate(onTurn).unref();
  }
  clocks.setImmediate(onTurn).unref();
  const waker: NodeJS.Timeout = clocks
    .setInterval(() => isWanted() || clocks.clearInterval(waker), WAKE_MS)
    .unref();
  try {
    await run();
    // What the run has queued and not awaited may still hold this turn.
    await nextTurn(clocks);
    return longest;
  } finally {
    isRunning = false;
    clocks.clearInterval(waker);
  }
}
