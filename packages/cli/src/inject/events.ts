import fs from 'node:fs';
import { EVENTS_ENV } from '@loopguard/core';

/** Something that failed by itself. `test` is absent for a failure outside tests, and `file` may be too. */
export interface Failure {
  file?: string;
  test?: string;
  message: string;
}

/** What the processes of a run tell the command, one JSON value a line. */
export type RunEvent =
  | { type: 'start'; files: number }
  | { type: 'file' }
  | ({ type: 'failure' } & Failure)
  /** For the user, at once. */
  | { type: 'note'; text: string };

// Taken now: tests that run in this process may replace either.
const { appendFileSync } = fs;
const file = process.env[EVENTS_ENV];

export function sendEvent(event: RunEvent): void {
  try {
    if (file) appendFileSync(file, `${JSON.stringify(event)}\n`);
  } catch {
    // Events only feed what the command shows. Its verdict comes from the report.
  }
}

export function sendFailure({ message, ...where }: Failure): void {
  sendEvent({ type: 'failure', ...where, message: message.slice(0, 2000) });
}
