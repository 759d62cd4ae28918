// What a hang's message calls the test or the hook that was running.
import type { Activity } from '../hangs/running';
import { fullNameOf } from '../model/file-record';

export interface HookInfo {
  /** Such as 'beforeEach'. */
  type: string;
  /** The titles that lead to its test or suite. None for a hook of the whole file. */
  titles: readonly string[];
  isOfTest: boolean;
  /** The runner does not tell this hook from the clean-ups that follow it. */
  mayBeCleanUp?: boolean;
}

function describeHook({ type, titles, isOfTest, mayBeCleanUp }: HookInfo): string {
  const hook = `${type.startsWith('after') ? 'an' : 'a'} ${type} hook${mayBeCleanUp ? ' or a clean-up' : ''}`;
  return titles.length === 0 ? hook : `${hook} of ${isOfTest ? 'the test ' : ''}"${fullNameOf(titles)}"`;
}

export const testActivity = (name: string, concurrent: boolean, around?: Activity): Activity => ({
  concurrent,
  around,
  describe: () => `the test "${name}"`,
});

/** `running` gives nothing while the hooks only wait for a test. */
export const hookActivity = (running: () => HookInfo | undefined, concurrent: boolean): Activity => ({
  concurrent,
  describe() {
    const hook = running();
    return hook && describeHook(hook);
  },
});
