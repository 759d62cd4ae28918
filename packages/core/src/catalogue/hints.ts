// Advice that several rules share. In a hint, `%` stands for the function's name without `Sync`.
// Each hint has a proof in test/hints/, which follows it to the letter.
import { quote } from '../support/text';

/** A call that holds the loop for less is quick. It is the `underMs` of every rule that loopguard suggests. */
export const UNDER_MS = 20;

export const WORKER = 'run it in a worker thread';
/** What a module does while it loads is never a finding. A set-up function that a test calls would be one. */
export const AT_START_UP = "once at start-up, in a module's top-level code";
/** The global `setImmediate` takes a callback, and throws without one. */
export const YIELD = 'await setImmediate() from node:timers/promises';
export const SLEEP = 'await setTimeout(ms) from node:timers/promises';

/** For a function that takes a callback, and gives no promise by itself. */
export const promisified = (name: string): string => `use await util.promisify(${name})(…)`;

/** The rule that allows the quick calls of an API, or of several, as the user would write it. */
export function quickRule(api: string, inPackage?: string): string {
  const through = inPackage === undefined ? '' : `package: ${quote(inPackage)}, `;
  return `{ ${through}api: ${quote(api)}, underMs: ${UNDER_MS} }`;
}

export const INTL_FIRST_USE =
  'its first use loads locale data, once per process: make the formatter at start-up and reuse it';
