// The detector. It is loaded once per thread, outside every sandbox, and each entry point calls into it.
import { watchAddons } from '../calls/addons';
import { installPatches, watchRealm } from '../calls/install';
import { LIBRARY_HOOKS } from '../calls/library-hooks';
import { markBlocking } from '../calls/mark';
import { blockingErrorOf } from '../finding/blocking-error';
import { openAllow, openMeasure, prepareExpect } from '../guard/blocks';
import { afterNextFile, beginFile, currentFile, noteBlockHelpers } from '../guard/file';
import { monitor } from '../guard/monitor/monitor';
import { openScale } from '../guard/scale-block';
import { watchServer } from '../guard/served/watch-server';
import { configure } from '../guard/session';
import { announceRequiredModules, watchLoader, watchRunnerModules } from '../hooks/loaders';
import { moduleLoads } from '../hooks/module-loads';
import { createNodeImports } from '../hooks/node-imports';
import { watchVmModules } from '../hooks/vm-modules';
import type { MarkOptions } from '../model/public-types';
import { requests } from '../requests/request';
import { REQUEST_HOOKS } from '../requests/request-hooks';
import { serveAs } from '../requests/serve-to-end';
import { carryScopesAcrossHttp } from '../scope/across-http';
import { isCalledByRunner } from '../stack/caller';
import type { Realm } from '../support/builtins';
import { notices } from '../support/notices';
import { realModule } from '../support/own-require';
import { withRealFs } from '../support/own-work';
import { isThrownAtCall } from '../watch/at-once';
import { recordRequest } from '../watch/record';

const hooks = [...LIBRARY_HOOKS, ...REQUEST_HOOKS];
const nodeImports = createNodeImports(hooks);

installPatches();
for (const hook of hooks) hook.setUp(moduleLoads, notices);
watchLoader(realModule().prototype, 'load', 'this');
watchVmModules();
watchAddons();
announceRequiredModules();
realModule().syncBuiltinESMExports();
requests.onBegin(recordRequest);
carryScopesAcrossHttp();

export const engine = {
  // For the block helpers.
  addRealm(realm: Realm) {
    watchRealm(realm);
    noteBlockHelpers(realm);
    return blockingErrorOf(realm);
  },
  configure,
  markBlocking: (object: unknown, method: PropertyKey, options: MarkOptions = {}) =>
    markBlocking(object, method, options, notices.say),
  monitor,
  openAllow,
  openMeasure,
  openScale,
  prepareExpect,
  serveAs,
  // For the adapters.
  afterNextFile,
  beginFile,
  currentFile,
  isCalledByRunner,
  isThrownAtCall,
  moduleLoads,
  nodeImports,
  watchLoader,
  withRealFs,
  watchRealm,
  watchRunnerModules,
  // For the preload of `run`.
  watchServer,
};

export type Engine = typeof engine;
