// The longest time for which one run of a function keeps the event loop from turning.
import { performance } from 'node:perf_hooks';
import type { Clocks, Interval } from './tools';

export interface Hold {
  ms: number;
  during: Interval;
  /** All of the run's holds together. */
  totalMs: number;
}

function markOf(clocks: Clocks) {
  const { cpuMs, queuedMs = 0 } = clocks.threadTime();
  const time = clocks.now();
  return { time, cpuMs, busyMs: time - queuedMs - performance.nodeTiming.idleTime };
}

/** The profiler's signal makes Node lose count of its idle time, so the loop is never left to idle for longer. */
const WAKE_MS = 1;

/** Windows counts CPU time in steps of 16 ms. */
const hasFineCpuTime = process.platform !== 'win32';

/** CPU time is the same on a busy machine. It misses only a thread that sleeps in a call, such as `execSync`. */
function heldMs(from: ReturnType<typeof markOf>, to: ReturnType<typeof markOf>): number {
  const [cpuMs, busyMs] = [to.cpuMs - from.cpuMs, to.busyMs - from.busyMs];
  const hasSlept = busyMs > 3 * WAKE_MS + 2 * cpuMs;
  // The CPU time of a whole process, which is all that some systems tell, can be more than the time that passed.
  return hasSlept || !hasFineCpuTime ? busyMs : Math.min(cpuMs, to.time - from.time);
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
