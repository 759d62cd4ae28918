import fs from 'node:fs';

/** Something that failed by itself. `test` is absent for a failure outside tests, and `file` may be too. */
export interface Failure {
  file?: string;
  test?: string;
  message: string;
}

/** What the runner's process tells the command, one JSON value a line. */
export type RunEvent = { type: 'start'; files: number } | { type: 'file' } | ({ type: 'failure' } & Failure);

/** A plain pipe. An IPC channel would give tests that run in band a `process.send`. */
export const EVENTS_FD = 3;

const { writeSync } = fs;

export function sendEvent(event: RunEvent): void {
  try {
    writeSync(EVENTS_FD, `${JSON.stringify(event)}\n`);
  } catch {
    // Events only feed what the command shows. Its verdict comes from the report.
  }
}

export function sendFailure({ message, ...where }: Failure): void {
  sendEvent({ type: 'failure', ...where, message: message.slice(0, 2000) });
}
