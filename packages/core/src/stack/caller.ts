import { scriptOf } from './call-path';
import { captureStack } from './capture';
import type { Script } from './frame';

/** What kind of code called `fn`, which is running. */
export function originOfCaller(fn: unknown): Script['origin'] {
  const sites = captureStack(fn, 1) ?? [];
  return scriptOf(sites[0]?.getScriptNameOrSourceURL() ?? '').origin;
}

export const isCalledByRunner = (fn: unknown): boolean => originOfCaller(fn) === 'runner';
