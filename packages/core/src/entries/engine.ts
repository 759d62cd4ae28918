// The detector. It is loaded once per thread, outside every sandbox, and each entry point calls into it.
import { blockingErrorOf } from '../finding/blocking-error';
import { openAllow, openExpect, openMeasure } from '../guard/blocks';
import { afterNextFile, beginFile, currentFile, realmsWithBlocks } from '../guard/file';
import { markBlocking } from '../calls/mark';
import { monitor } from '../guard/monitor';
import { configure } from '../guard/session';
import { isThrownAtCall } from '../guard/test';
import { installPatches, watchRealm } from '../calls/install';
import { isAwaitedPackage, packageLoaded, watchLoader } from '../patch/package-loads';
import { isWrapper } from '../patch/registry';
import { followRequests } from '../scope/across-http';
import { isCalledByRunner } from '../stack/caller';
import type { Realm } from '../support/builtins';
import { privately } from '../support/privately';

installPatches();
followRequests();

export const engine = {
  // For the block helpers.
  addRealm(realm: Realm) {
    watchRealm(realm);
    realmsWithBlocks.add(realm.Error);
    return blockingErrorOf(realm);
  },
  configure,
  markBlocking,
  monitor,
  openAllow,
  openExpect,
  openMeasure,
  // For the adapters.
  afterNextFile,
  beginFile,
  currentFile,
  isAwaitedPackage,
  isCalledByRunner,
  isThrownAtCall,
  isWrapper,
  packageLoaded,
  privately,
  watchLoader,
  watchRealm,
};

export type Engine = typeof engine;
