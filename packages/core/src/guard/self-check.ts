import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { forBlock, type Settings } from '../options/settings';
import { restoreLostPatches } from '../patch/registry';
import { compileRule } from '../rules/match';
import { closeScope, openScope, runInScope } from '../scope/scope';
import { createWatch } from '../scope/watch';
import { messageOf, UsageError } from '../support/errors';

/** Several, since an earlier set-up file may have mocked one. */
const PROBES = ['existsSync', 'statfsSync', 'lstatSync'];

/** Makes a blocking call as a dependency would, and throws unless it reaches the rules. */
export function proveDetection(settings: Settings): void {
  restoreLostPatches();
  // Counting it as allowed proves as much as a finding would, and needs no source maps or parser.
  const bare = { allow: [compileRule({ api: '*' }, settings.root)], deny: [] };
  const watch = createWatch({ ...forBlock(settings), ...bare }, globalThis);
  const filename = path.join(settings.root, 'node_modules/loopguard-self-check/index.js');
  const probe = vm.runInThisContext('\n(function probe(fs, name) { fs[name]("."); })', { filename }) as (
    ...args: unknown[]
  ) => void;
  const scope = openScope('expect', { watch, track: false });
  let cause = 'something has replaced the functions of fs, or stack traces are switched off';
  for (const name of PROBES) {
    try {
      if (watch.tally.allowed === 0) runInScope(scope, () => probe(fs, name));
    } catch (error) {
      cause = `fs.${name} threw: ${messageOf(error)}`;
    }
  }
  closeScope(scope);
  if (watch.tally.allowed > 0) return;
  throw new UsageError(
    `the start-up check made a blocking call and did not see it, so no test would be guarded: ${cause}. ` +
      'Load loopguard before the set-up file that does this.',
  );
}
