// Whether somebody may be debugging this thread.
import { loadsLater } from '../patch/built-in-loads';
import { nodeFlags } from '../support/node-flags';

const getBuiltinModule = process.getBuiltinModule.bind(process);
const hasInspector = process.features.inspector;

const hasFlag = /(^|\s)--inspect(-brk|-wait)?(=|\s|$)/.test(nodeFlags);

export const isDebugged = (): boolean =>
  hasFlag || (hasInspector && getBuiltinModule('node:inspector').url() !== undefined);

/** The same without loading the inspector, which each test file would pay for. */
export const startsDebugged = (): boolean => hasFlag || (!loadsLater('inspector') && isDebugged());

/** A debugger in another thread needs no port. A pause that is under way is announced to each new session. */
export function isPaused(): boolean {
  if (!hasInspector) return false;
  const session = new (getBuiltinModule('node:inspector').Session)();
  let paused = false;
  session.connect();
  session.once('Debugger.paused', () => (paused = true));
  session.post('Debugger.enable');
  session.disconnect();
  return paused;
}
