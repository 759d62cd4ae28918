import type { Finding, Mode } from './types';

/** The calls of one test along one call path. A site that is reached along several paths has several. */
export interface RecordedFinding extends Omit<Finding, 'context'> {
  /** The path or program of the first call. Not escaped. */
  target?: string;
  /** The baseline knows it, so it failed nothing. */
  baselined: boolean;
}

/** When the loop was held: ms since the body began, for how many ms, and an index into `findings`. */
export type Span = [startMs: number, durationMs: number, finding: number];

export interface TestRecord {
  /** Suite and test titles, joined with ' > '. */
  name: string;
  durationMs: number;
  /** loopguard failed this test. */
  failed: boolean;
  findings: RecordedFinding[];
  /** The first spans only, when there are very many. */
  timeline: Span[];
  /** Calls that had no room in `findings`. */
  omitted: number;
}

/** What a worker tells the reporter about one test file. Plain JSON. */
export interface FileRecord {
  /** Absolute. */
  testFile: string;
  /** Absolute: the folder that the findings' paths are relative to. */
  root: string;
  /** Absolute, whether it exists or not. */
  baselineFile: string | false;
  mode: Mode;
  /** How many test bodies ran under the guard. */
  guardedTests: number;
  /** Only tests with findings. Calls that no concurrent test owns stand under a name of their own. */
  tests: TestRecord[];
  /** How many calls allow rules hid. */
  allowed: number;
  /** Ways in which this file was not guarded fully. */
  notices: string[];
}

/** Set by commands that gather findings: tests are guarded in every mode, and findings fail and print nothing. */
export const COLLECT_ENV = 'LOOPGUARD_COLLECT';

/** Set by the Jest reporter: a folder into which each test file writes its record, under any `.json` name. */
export const RECORDS_ENV = 'LOOPGUARD_RECORDS';

/** Set by the Jest reporter: the runner's top-level root, which a project's worker cannot see. */
export const TOP_ROOT_ENV = 'LOOPGUARD_TOP_ROOT';
