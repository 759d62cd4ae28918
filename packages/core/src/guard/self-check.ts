import fs from 'node:fs';
import type { Settings } from '../rules/settings';
import { restoreLostPatches } from '../patch/registry';
import { closeScope, openScope, runInScope } from '../scope/scope';
import { createWatch } from '../watch/watch';
import { setWatch } from '../watch/watches';
import { messageOf, UsageError } from '../support/errors';

/** Several, since an earlier set-up file may have mocked one. */
const PROBES = ['existsSync', 'statfsSync', 'lstatSync'] as const;

/** Makes a blocking call, and throws unless it reaches the open scope. */
export function proveDetection(settings: Settings): void {
  restoreLostPatches();
  let seen = false;
  const watch = { ...createWatch(settings, globalThis), onProbe: () => (seen = true) };
  const scope = openScope('expect', { track: false });
  setWatch(scope, watch);
  let cause = 'something has replaced the functions of fs';
  for (const name of PROBES) {
    try {
      if (!seen) runInScope(scope, () => fs[name]('.'));
    } catch (error) {
      cause = `fs.${name} threw: ${messageOf(error)}`;
    }
  }
  setWatch(scope, undefined);
  closeScope(scope);
  if (seen) return;
  throw new UsageError(
    `the start-up check made a blocking call and did not see it, so no test would be guarded: ${cause}. ` +
      'Load loopguard before the set-up file that does this.',
  );
}
