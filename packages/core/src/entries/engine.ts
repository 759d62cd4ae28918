// The detector. It is loaded once per thread, outside every sandbox, and each entry point calls into it.
import { blockingErrorOf } from '../finding/blocking-error';
import { openAllow, openMeasure, prepareExpect } from '../guard/blocks';
import { afterNextFile, beginFile, currentFile, realmsWithBlocks } from '../guard/file';
import { markBlocking } from '../calls/mark';
import { monitor } from '../guard/monitor';
import { configure, printNotice } from '../guard/session';
import { installPatches, watchRealm } from '../calls/install';
import type { MarkOptions } from '../model/public-types';
import { isAwaitedPackage, packageLoaded, watchLoader, watchRunnerModules } from '../patch/package-loads';
import { installRequests } from '../requests/install';
import { onRequest } from '../requests/request';
import { carryScopesAcrossHttp } from '../scope/across-http';
import { isCalledByRunner } from '../stack/caller';
import type { Realm } from '../support/builtins';
import { withRealFs } from '../support/own-work';
import { isThrownAtCall } from '../watch/at-once';
import { recordRequest } from '../watch/record';

installPatches();
installRequests();
onRequest(recordRequest);
carryScopesAcrossHttp();

export const engine = {
  // For the block helpers.
  addRealm(realm: Realm) {
    watchRealm(realm);
    realmsWithBlocks.add(realm.Error);
    return blockingErrorOf(realm);
  },
  configure,
  markBlocking: (object: unknown, method: PropertyKey, options: MarkOptions = {}) =>
    markBlocking(object, method, options, (text) => (currentFile() ?? { notice: printNotice }).notice(text)),
  monitor,
  openAllow,
  openMeasure,
  prepareExpect,
  // For the adapters.
  afterNextFile,
  beginFile,
  currentFile,
  isAwaitedPackage,
  isCalledByRunner,
  isThrownAtCall,
  packageLoaded,
  watchLoader,
  withRealFs,
  watchRealm,
  watchRunnerModules,
};

export type Engine = typeof engine;
