// How a process that runs a single test file is interrupted. A watchdog thread in each would cost a tenth of the file's time.
// On SIGUSR1 Node opens its inspector, and tells `node:cluster` so by an event that it emits on top of whatever is
// running. That event is all we want: the port, on loopback, is closed again in it, and nobody connects.
import type { EventEmitter } from 'node:events';
import { nodeFlags } from '../support/node-flags';

const getBuiltinModule = process.getBuiltinModule.bind(process);
const realProcess = process;
const events: EventEmitter = process;

/** These flags may move the port off loopback, or change what the signal does. A config file may hold any of them. */
let isSafe =
  process.features.inspector &&
  !/--(inspect|debug-port|disable-sigusr1|(\w+-)?permission|[\w-]*config-file)|SIGUSR1/.test(nodeFlags);

interface Handlers {
  /** Gives what to do, if it was the watchdog that sent the signal. */
  claim(): ((entry: unknown) => void) | undefined;
  /** The answer of `takesSignal` or `isDebugged` may have changed. */
  onChange(): void;
}

export function listenForSignal(handlers: Handlers): void {
  // Once the signal has had a listener it opens nothing, and with the listener gone it ends the process.
  isSafe &&= events.listenerCount('SIGUSR1') === 0;
  events.on('newListener', (event) => {
    if (event !== 'SIGUSR1') return;
    isSafe = false;
    handlers.onChange();
  });
  events.on('internalMessage', (message?: { cmd?: string }) => {
    if (message?.cmd !== 'NODE_DEBUG_ENABLED') return;
    const work = handlers.claim();
    if (!work) {
      // Node keeps the host that they chose.
      isSafe = false;
      return handlers.onChange();
    }
    getBuiltinModule('node:inspector').close();
    realProcess.debugPort = 0;
    // Runners and libraries wrap `emit`, and their frames are no part of what was interrupted.
    work(Reflect.get(events, 'emit'));
  });
  // Any free port: the usual one may be another program's.
  if (isSafe) realProcess.debugPort = 0;
}

export const takesSignal = (): boolean => isSafe && events.listenerCount('internalMessage') > 0;
