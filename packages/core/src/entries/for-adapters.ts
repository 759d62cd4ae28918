// What the adapters use of the core inside a test worker. The detector itself comes from `loadEngine`.
// Nothing here may import a built-in: in Vitest's browser mode that would fail before the set-up file can say why.
export type { Engine } from './engine';
export type { FileGuard, RunningHooks, Unit } from '../guard/file-guard';
export type { HookInfo } from '../guard/hang-activities';
export type { Attempt } from '../guard/test';
export { isEngineLoaded, loadEngine } from './load-engine';
export { CODE_CACHE_ENV, RECORDS_ENV, REPORT_ENV, TOP_ROOT_ENV } from '../model/environment';
export type { FileRecord } from '../model/file-record';
export { RUN_HOOK_ENV, type JournalLine } from '../model/journal';
export { packRecord } from '../model/packed-record';
export { runToEnd, unwrap } from '../scope/run-to-end';
export type { Realm } from '../support/builtins';
export { cacheFolderBeside } from '../support/cache-folder';
export { UsageError } from '../support/errors';
export { onAssigned } from '../support/on-assigned';
export { ownRequire, realModule } from '../support/own-require';
