import fs from 'node:fs';
import { EVENTS_ENV, type Reach } from '@loopguard/core';
import type { Runner } from '@loopguard/report';

/** Something that failed by itself. `test` is absent for a failure outside tests, and `file` may be too. */
export interface Failure {
  runner: Runner;
  file?: string;
  test?: string;
  message: string;
}

/** What the processes of a run tell the command, one JSON value a line. */
export type RunEvent =
  | { type: 'start'; files: number }
  | { type: 'file' }
  | ({ type: 'failure' } & Failure)
  /** A runner is about to start under the guard, and will write this report. */
  | { type: 'launch'; runner: Runner; report: string }
  /** A start of a runner was left out on purpose, or ran out of the guard's reach. */
  | { type: 'skipped' | 'unreached' }
  /** A task runner such as Turbo is about to start. */
  | { type: 'task-runner'; name: string; isCacheOff: boolean }
  /** A runner was ended before its first test. */
  | { type: 'refusal'; text: string }
  /** Under `scan`, a worker has ended a test file. */
  | ({ type: 'reach' } & Reach)
  /** For the user, at once. */
  | { type: 'note'; text: string };

// Taken now: tests that run in this process may replace either.
const { appendFileSync } = fs;
const inherited = process.env[EVENTS_ENV];

export function sendEvent(event: RunEvent, file = inherited): void {
  try {
    if (file) appendFileSync(file, `${JSON.stringify(event)}\n`);
  } catch {
    // Events only feed what the command shows. Its verdict comes from the report.
  }
}

export function sendFailure({ message, ...where }: Failure): void {
  sendEvent({ type: 'failure', ...where, message: message.slice(0, 2000) });
}
