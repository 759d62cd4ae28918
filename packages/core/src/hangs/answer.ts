// What a test thread does when the watchdog interrupts it.
import { now, realFs } from '../support/builtins';
import { withRealFs } from '../support/own-work';
import { print } from '../support/print';
import { isDebugged, isPaused } from './debugger';
import { look } from './look';
import { takeOrder, type Order, type Answer } from './pulse';
import type { Running } from './running';

export interface WatchedFile {
  running: Running;
  beats(): number;
  report(answer: Answer): void;
}

const MAX_LATER_LOOKS = 100;
const MAX_STAY_MS = 15_000;
const realProcess = process as NodeJS.Process & { reallyExit(code: number): never };
const getBuiltinModule = process.getBuiltinModule.bind(process);
const { wait } = Atomics;

/** Gives whether the stack told whose code it is. */
function lookAndAnswer({ id, withPlaces }: Order, watched: WatchedFile, entry: unknown): boolean {
  const { holder, isInBody, places } = look(entry);
  const activities = watched.running.describeCurrent(isInBody);
  // Between tests, the runner and its environment may take their time.
  const isHeld = holder === 'project' || (holder === 'other' && activities.length > 0);
  if (!isHeld) watched.report({ order: id, kind: 'excused' });
  else watched.report({ order: id, kind: 'held', activities, places: withPlaces ? places() : [] });
  return holder !== 'other';
}

/** An endless chain of promises or ticks is mostly interrupted between two links. It has a stack when it makes the next. */
function answerAtNextLink(order: Order, watched: WatchedFile): void {
  const beats = watched.beats();
  let looks = 0;
  const hook = getBuiltinModule('node:async_hooks').createHook({
    init() {
      hook.disable();
      try {
        if (
          watched.beats() === beats &&
          !lookAndAnswer(order, watched, lookAndAnswer) &&
          ++looks < MAX_LATER_LOOKS
        )
          hook.enable();
      } catch {
        // An error in a hook would end the process.
      }
    },
  });
  hook.enable();
}

function exit(): never {
  if (!getBuiltinModule('node:worker_threads').isMainThread) realProcess.reallyExit(1);
  // With stderr open, Node would add that it is waiting for the debugger.
  realProcess.once('exit', () => realFs.closeSync(2));
  try {
    return realProcess.exit(1);
  } catch {
    // A handler has thrown, or a test has replaced `exit`.
    return realProcess.reallyExit(1);
  }
}

function awaitOrder(file: string): Order | undefined {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  for (const end = now() + MAX_STAY_MS; now() < end; wait(cell, 0, 0, 20)) {
    const order = takeOrder(file);
    if (order) return order;
  }
  return undefined;
}

export function obey(
  order: Order,
  file: string,
  watched: WatchedFile | undefined,
  entry: unknown = obey,
): void {
  if (order.print) print(order.print);
  if (order.next === 'exit') exit();
  if (!watched) return;
  if (isDebugged() || (order.withPlaces && withRealFs(isPaused)))
    return watched.report({ order: order.id, kind: 'excused' });
  if (!lookAndAnswer(order, watched, entry) && !order.next) answerAtNextLink(order, watched);
  const following = order.next === 'stay' && awaitOrder(file);
  if (following) obey(following, file, watched, entry);
}
