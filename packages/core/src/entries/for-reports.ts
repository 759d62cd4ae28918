// What the reporters and commands use of the core. Nothing here patches anything.
export * from '../hangs/host';
export * from '../model/environment';
export type * from '../model/file-record';
export type { Finding, Group, InlineOptions, Severity, StackFrame } from '../model/public-types';
export * from '../model/severity';
export * from '../options/baseline';
export * from '../options/load';
export { callsByFunction } from '../source/outline';
export { descendants, walk } from '../source/parse';
export * from '../support/errors';
export { withDashes } from '../support/node-flags';
export { ownRequire } from '../support/own-require';
export * from '../support/temp-folder';
export * from '../support/test-paths';
export * from '../support/text';
export * from '../support/text-file';
export { hintWhenFirstOnly, hintWhenRepeated } from '../finding/hint-of-run';
export { quickRule, UNDER_MS } from '../catalogue/hints';
