// Tells the watch for hangs which test or hook is running.
import type { FileGuard } from '@loopguard/core/worker';
import { fullNameOf, type Hook, type Test } from './circus';
import type { Scope } from './intercept';

type Activity = Parameters<FileGuard['hangs']['begin']>[0];

export function describeHook({ type, parent }: Hook, test: Test | null | undefined): string {
  const hook = `${type.startsWith('after') ? 'an' : 'a'} ${type} hook`;
  if (test && type.endsWith('Each')) return `${hook} of the test "${fullNameOf(test)}"`;
  return parent.parent ? `${hook} of "${fullNameOf(parent)}"` : hook;
}

/** Begins the activity, which lasts until the scope closes. */
export function asActivity<Result>(
  { hangs }: FileGuard,
  activity: Activity,
  scope: Scope<Result>,
): Scope<Result> {
  hangs.begin(activity);
  return {
    run: scope.run,
    close() {
      hangs.finish(activity);
      return scope.close();
    },
  };
}
