// What the reporters and commands use of the core. Nothing here patches anything.
export { SEVERITIES, severityOf } from './finding/severity';
export { checkSetup } from './options/load';
export { COLLECT_ENV, RECORDS_ENV, TOP_ROOT_ENV } from './record';
export type { FileRecord, RecordedFinding, TestRecord } from './record';
export { BASELINE_VERSION, baselineKey, readBaseline } from './rules/baseline';
export type { BaselineEntry } from './rules/baseline';
export { messageOf, UsageError } from './support/errors';
export { ownRequire } from './support/own-require';
export { shareTempFolder } from './support/temp-folder';
export { escapeControls, formatMs, plural, quote } from './support/text';
export { isRecord, parseJson, readTextFile } from './support/text-file';
export type { Finding, InlineOptions, Severity, StackFrame } from './types';
