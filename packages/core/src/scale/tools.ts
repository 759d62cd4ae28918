// What `expectToScale` needs of the engine. It is a bundle of its own, so that only its users load it.
import type { Finding, ScaleResult, StackFrame } from '../model/public-types';
import type { ShapeAt } from '../source/shapes/shape-at';
import type { ThreadTime } from '../support/thread-time';

export interface Subject {
  makeInput: (n: number) => unknown;
  fn: (input: never) => unknown;
}

/** From and to, on the clock of `now()`. */
export type Interval = [from: number, to: number];

/** Node's own functions, as they were before a test could fake them. */
export interface Clocks {
  now(): number;
  threadTime(): ThreadTime;
  setImmediate(callback: () => void): NodeJS.Immediate;
  setTimeout(callback: () => void, ms: number): unknown;
  setInterval(callback: () => unknown, ms: number): NodeJS.Timeout;
  clearInterval(timer: NodeJS.Timeout): void;
}

/** Where the time of some holds went. */
export interface HotSpot {
  finding: Omit<Finding, 'count' | 'durationMs'>;
  through?: StackFrame;
  /** The finding's hint names what grows: a regular expression, a search or a copy. */
  knowsCause: boolean;
  /** The shape at the finding's line or near it. */
  shape?: ShapeAt;
  /** For an error's stack. */
  stackLines: string[];
}

export interface Profile {
  /** How many samples fell in these holds. */
  countIn(holds: Interval[]): number;
  hotSpotIn(holds: Interval[]): HotSpot | undefined;
  end(): void;
}

export interface ScaleTools extends Clocks {
  upTo: number | undefined;
  stallMs: number;
  /** False once the enclosing test has ended, as when it timed out. */
  isWanted(): boolean;
  /** Gives the reason when there can be no profile. */
  startProfile(): Profile | string;
  notice(text: string): void;
  createError(message: string, finding: Finding, result: ScaleResult, stackLines: string[]): Error;
}
