import type { FileRecord, Reach } from '@loopguard/core';
import type { Report, Runner } from '@loopguard/report';
import type { Failure } from '../inject/events';
import type { ProcessResult } from './run-process';

export interface Collected extends Pick<ProcessResult, 'status' | 'output'> {
  runner: Runner;
  /** What ran: the runner, or the script. */
  label: string;
  /** Of all its starts. */
  report: Report;
  failures: Failure[];
  /** Under `scan`: the calls that each test file made, findings or not. */
  reaches: Reach[];
  /** Under `scan`: what the child processes of the tests served. */
  served: FileRecord[];
  /** A start of the runner gave no report: it crashed, or was out of the guard's reach. */
  lostStart: boolean;
  /** How many starts are written in the script and were not seen. */
  missingStarts: number;
  /** Some of the tests that `npm test` runs with this runner, or with the script as a whole, may not have run. */
  partOfScript: boolean;
}
