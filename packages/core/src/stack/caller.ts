import { scriptOf } from './call-path';
import { captureStack } from './capture';

/** Whether the test runner's own code called `fn`, which is running. */
export function isCalledByRunner(fn: unknown): boolean {
  const url = captureStack(fn)?.[0]?.getScriptNameOrSourceURL();
  return scriptOf(url ?? '').origin === 'runner';
}
