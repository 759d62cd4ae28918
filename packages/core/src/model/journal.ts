// What a process that `run` or `scan` watches tells the command: one JSON value a line, in a file of its own.
// The process may be killed at any moment, so it writes what it knows so far, and corrects that later.
import type { FileRecord, RecordedFinding, Span } from './file-record';

/** Names the script through which a test worker joins in. It is for the threads that inherit no preload. */
export const RUN_HOOK_ENV = 'LOOPGUARD_RUN_HOOK';

/** The fields of a finding that differ from one request to the next. */
export type Amounts = Pick<
  RecordedFinding,
  'count' | 'durationMs' | 'longestMs' | 'measuredMs' | 'requests' | 'target' | 'targets'
>;

/** A finding is written once, and requests refer to it by its number. */
export type Share = [finding: number, amounts: Amounts];

/** The code that served some requests under one set of options: a server's program, or a test file. */
export interface ProgramLine extends Pick<FileRecord, 'root' | 'baselineFile'> {
  type: 'program';
  id: number;
  /** Absolute. */
  file: string;
}

/** It takes the place of any earlier line with its id. */
export interface RequestLine {
  type: 'request';
  /** Requests are numbered in the order in which they began. */
  id: number;
  program: number;
  route: string;
  refused: boolean;
  /** For a request that blocked, or whose calls an option hid. */
  blocking?: {
    heldMs: number;
    findings: Share[];
    advisories: Share[];
    /** Its times are from the program's first request on. */
    timeline: Span[];
    omitted: number;
    hidden: { allow: number; include: number; only: number };
  };
}

export type JournalLine =
  | ProgramLine
  | RequestLine
  | { type: 'finding'; id: number; finding: Omit<RecordedFinding, keyof Amounts> }
  /** Something is not watched fully. */
  | { type: 'notice'; text: string }
  /** Nothing is watched in this process. */
  | { type: 'fault'; text: string };
