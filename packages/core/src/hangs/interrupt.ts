// Has a held thread take an order. Within a process the inspector does that, with no port.
import { setTimeout as delay } from 'node:timers/promises';
import { isOfRun, signalWorker, type Member } from './processes';
import { ANSWER_KEY, leaveOrder, readPulse, type Order, type Pulse, type Answer } from './pulse';

export interface Thread extends Member {
  /** Gives the order's id, which its answer will carry. */
  send(order: Omit<Order, 'id'>): number;
  /** Gives nothing if no answer comes soon. */
  ask(order: Omit<Order, 'id'>): Promise<Answer | undefined>;
  /** One that the runner has ended leaves its pulse behind. */
  exists(): boolean;
}

const ANSWER_MS = 2000;
const POLL_MS = 25;
const EVALUATE = { expression: `globalThis[Symbol.for('${ANSWER_KEY}')]()`, silent: true };
let lastId = 0;

const newSession = () => new (process.getBuiltinModule('node:inspector').Session)();

function evaluateInMainThread(): void {
  const session = newSession();
  session.connectToMainThread();
  session.post('Runtime.evaluate', EVALUATE);
  session.disconnect();
}

/** Gives whether the worker is still there. */
function visitWorker(threadId: number, request?: object): boolean {
  const session = newSession();
  let sessionId: string | undefined;
  session.connect();
  session.on('NodeWorker.attachedToWorker', ({ params }) => {
    if (params.workerInfo.title.startsWith(`[worker ${threadId}]`)) sessionId = params.sessionId;
  });
  // The workers that exist are announced before this returns.
  session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  if (sessionId !== undefined && request)
    session.post('NodeWorker.sendMessageToWorker', { sessionId, message: JSON.stringify(request) });
  session.disconnect();
  return sessionId !== undefined;
}

export function threadOf(runner: number, file: string, { header: { pid, threadId } }: Pulse): Thread {
  const member = { runner, pid, file };
  let lastSent: number | undefined;
  let isStaying = false;

  function send(order: Omit<Order, 'id'>): number {
    const pulse = readPulse(file);
    // An interruption waits for a native call to return, and then takes the latest order.
    const isOnItsWay = lastSent !== undefined && pulse?.answer?.order !== lastSent;
    const isExpected = isOnItsWay || isStaying;
    leaveOrder(file, { ...order, id: (lastSent = ++lastId) });
    isStaying = order.next === 'stay';
    try {
      if (isExpected) return lastSent;
      if (pid !== process.pid) {
        if (pulse?.takesSignal) signalWorker(member);
      } else if (threadId === 0) evaluateInMainThread();
      else visitWorker(threadId, { id: 1, method: 'Runtime.evaluate', params: EVALUATE });
    } catch {
      // It cannot be interrupted, and so gives no answer.
    }
    return lastSent;
  }

  async function ask(order: Omit<Order, 'id'>): Promise<Answer | undefined> {
    const id = send(order);
    for (let waited = 0; waited < ANSWER_MS; waited += POLL_MS) {
      await delay(POLL_MS);
      const answer = readPulse(file)?.answer;
      if (answer?.order === id) return answer;
    }
    return undefined;
  }

  const exists = () => (pid === process.pid ? threadId === 0 || visitWorker(threadId) : isOfRun(member));
  return { ...member, send, ask, exists };
}
