// Proves that a blocking call becomes a finding: from the wrapper, through the stack, to the verdict.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { isWrapper, restoreLostPatches } from '../patch/registry';
import { forBlock, type Settings } from '../rules/settings';
import { scopes } from '../scope/scope';
import { debug } from '../support/debug';
import { messageOf, UsageError } from '../support/errors';
import { judgeAll } from '../watch/judge';
import { createWatch } from '../watch/watch';
import { setWatch } from '../watch/watches';

/** Several, since an earlier set-up file may have mocked one. */
const PROBES = ['existsSync', 'statfsSync', 'lstatSync'] as const;
/** The call seems to come from a dependency, whose frames need no source map and no parser. */
const PACKAGE = 'start-up-check';

const callers = new Map<string, (module: typeof fs, name: string) => unknown>();

function callerIn(root: string) {
  const filename = path.join(root, 'node_modules', PACKAGE, 'index.js');
  if (!callers.has(root))
    callers.set(
      root,
      vm.runInThisContext("\n(function check(fs, name) { fs[name]('.'); })", { filename }) as never,
    );
  return callers.get(root)!;
}

/** Gives why the call was not found, if it was not. */
function probe(name: (typeof PROBES)[number], settings: Settings): string | undefined {
  const unruled = {
    ...forBlock(settings),
    allow: [],
    deny: [],
    limitsMs: [],
    onBlocking: undefined,
    context: undefined,
  };
  // As for a monitor, no file is parsed for the name of whoever started the check.
  const watch = { ...createWatch(unruled, globalThis), isMonitor: true };
  const scope = scopes.open('expect', { track: false });
  setWatch(scope, watch);
  let cause =
    'something has replaced the functions of fs. Load loopguard before the set-up file that does this';
  try {
    scopes.run(scope, () => callerIn(settings.root)(fs, name));
  } catch (error) {
    cause = `fs.${name} threw: ${messageOf(error)}`;
  }
  setWatch(scope, undefined);
  scopes.close(scope);
  const wasRecorded = watch.log.items.length > 0;
  try {
    judgeAll(watch);
  } catch (error) {
    return `judging it threw: ${messageOf(error)}`;
  }
  const isFound = [...watch.tally.entries.values()].some(({ site }) => site.finding.package === PACKAGE);
  if (isFound) return undefined;
  if (wasRecorded) return 'it was recorded, but no finding named its caller';
  return isWrapper(fs[name]) && !cause.startsWith('fs.') ? 'the stack of the call could not be read' : cause;
}

/** Makes a blocking call, and throws unless that becomes a finding. It also compiles what a first real call would wait for. */
export function proveDetection(settings: Settings): void {
  restoreLostPatches();
  const causes: string[] = [];
  for (const name of PROBES) {
    const cause = probe(name, settings);
    if (cause === undefined) return debug('the start-up check found its blocking call');
    causes.push(cause);
  }
  throw new UsageError(
    `the start-up check made a blocking call and did not see it, so nothing would be guarded: ${causes[0]}.`,
  );
}
