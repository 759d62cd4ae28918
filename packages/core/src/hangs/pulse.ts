// What a test thread and the watchdog tell each other. It goes through files, which can be read while the thread is held.
import fs from 'node:fs';
import path from 'node:path';
import { realFs } from '../support/builtins';

const { renameSync, unlinkSync } = fs;
const { closeSync, openSync, readFileSync, writeFileSync, writeSync } = realFs;

/** What stays the same through a test file, short of `configure()`. */
export interface PulseHeader {
  pid: number;
  threadId: number;
  /** Linux only: the thread's folder in /proc. */
  task?: string;
  /** Relative to the root. */
  file: string;
  limitMs: number;
  /** `note` is a scan's, where nobody has set `hangMs`. */
  action: 'end' | 'warn' | 'note';
  /** Where messages go while a command hides the runner's output. */
  eventsFile?: string;
  /** Where Jest's reporter learns that a worker was ended. */
  recordsFolder?: string;
}

/** What an interrupted thread was doing. */
export interface Answer {
  /** The id of the order that it answers. */
  order: number;
  /** `excused` is module loading, the runner's own work, and a debugger. */
  kind: 'held' | 'excused';
  /** Of several that are running, only the one that holds the loop, if that is known. */
  activities?: string[];
  /** Nearest first, as `src/work.js:2`. */
  places?: string[];
}

interface State {
  /** Changes whenever the loop turns, and when a test or hook begins or ends. */
  beat: number;
  /** The tests and hooks that are running. */
  activities: string[];
  /** Not before the first test or hook, nor under a debugger. */
  isWatched: boolean;
  /** The process can be interrupted with a signal, and it does no harm. */
  takesSignal?: boolean;
  answer?: Answer;
}

export interface Pulse extends State {
  header: PulseHeader;
}

/** What a thread is to do when it is interrupted, besides giving an answer. */
export interface Order {
  id: number;
  withPlaces?: boolean;
  print?: string;
  /** `stay` keeps it from going on with the test, and has it wait for the next order. */
  next?: 'stay' | 'exit';
}

/** The test thread's global for the function that takes an order. */
export const ANSWER_KEY = 'loopguard.answer';

/** How often a free loop beats. */
export const beatMsOf = (limitMs: number): number => Math.min(Math.max(limitMs / 10, 10), 1000);

export const pulseFile = (folder: string, pid: number, threadId: number): string =>
  path.join(folder, `${pid}-${threadId}`);
export const isPulseFile = (name: string): boolean => /^\d+-\d+$/.test(name);

export interface PulseWriter {
  setHeader(header: PulseHeader): void;
  write(state: State): void;
  close(): void;
}

/** Two lines of JSON, each written in place. What follows them is left over from longer ones. */
export function openPulse(file: string): PulseWriter {
  const fd = openSync(file, 'w');
  let offset = 0;
  return {
    setHeader: (header) => void (offset = writeSync(fd, `${JSON.stringify(header)}\n`, 0)),
    write: (state) => void writeSync(fd, `${JSON.stringify(state)}\n`, offset),
    close() {
      closeSync(fd);
      unlinkSync(file);
    },
  };
}

/** Gives nothing for a file that is gone or in the middle of a write. Either way its thread is not held. */
export function readPulse(file: string): Pulse | undefined {
  try {
    const [header, state] = readFileSync(file, 'utf8').split('\n', 2) as [string, string];
    return { ...(JSON.parse(state) as State), header: JSON.parse(header) as PulseHeader };
  } catch {
    return undefined;
  }
}

export function leaveOrder(file: string, order: Order): void {
  writeFileSync(`${file}.draft`, JSON.stringify(order));
  renameSync(`${file}.draft`, `${file}.order`);
}

export function takeOrder(file: string): Order | undefined {
  try {
    renameSync(`${file}.order`, `${file}.taken`);
    return JSON.parse(readFileSync(`${file}.taken`, 'utf8')) as Order;
  } catch {
    return undefined;
  }
}
