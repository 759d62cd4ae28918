// What a test thread does when the watchdog interrupts it.
import { now, realFs } from '../support/builtins';
import { withRealFs } from '../support/own-work';
import { print } from '../support/print';
import { isDebugged, isPaused } from './debugger';
import { look } from './look';
import { takeOrder, type Order, type Answer } from './pulse';
import type { Running } from './running';

export interface Witness {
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
function lookAndAnswer({ id, withPlaces }: Order, witness: Witness, entry: unknown): boolean {
  const { holder, isInBody, places } = look(entry);
  const activities = witness.running.describeCurrent(isInBody);
  // Between tests, the runner and its environment may take their time.
  const isHeld = holder === 'project' || (holder === 'other' && activities.length > 0);
  if (!isHeld) witness.report({ order: id, kind: 'excused' });
  else witness.report({ order: id, kind: 'held', activities, places: withPlaces ? places() : [] });
  return holder !== 'other';
}

/** An endless chain of promises or ticks is mostly interrupted between two links. It has a stack when it makes the next. */
function answerAtNextLink(order: Order, witness: Witness): void {
  const beats = witness.beats();
  let looks = 0;
  const hook = getBuiltinModule('node:async_hooks').createHook({
    init() {
      hook.disable();
      try {
        if (
          witness.beats() === beats &&
          !lookAndAnswer(order, witness, lookAndAnswer) &&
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

export function obey(order: Order, file: string, witness: Witness | undefined, entry: unknown = obey): void {
  if (order.print) print(order.print);
  if (order.next === 'exit') exit();
  if (!witness) return;
  if (isDebugged() || (order.withPlaces && withRealFs(isPaused)))
    return witness.report({ order: order.id, kind: 'excused' });
  if (!lookAndAnswer(order, witness, entry) && !order.next) answerAtNextLink(order, witness);
  const following = order.next === 'stay' && awaitOrder(file);
  if (following) obey(following, file, witness, entry);
}
