// What a held thread is doing, by its stack. This runs on top of the code that was interrupted.
import { frameOf } from '../stack/call-path';
import { captureStack } from '../stack/capture';
import { isBoundary, isExemptWork, isLoading } from '../stack/exempt';
import { isProject, isUserCode, type Frame } from '../stack/frame';
import { originalOf } from '../stack/original';
import { withRealFs } from '../support/own-work';

const MAX_PLACES = 5;

export interface Look {
  /** Whose code holds the loop. Between two microtasks it is nobody's. */
  holder: 'project' | 'loader' | 'runner' | 'other';
  /** A test's body has just been called, and has not yet returned. */
  isInBody: boolean;
  /** The nearest frame, even in a dependency, and then those of the project. */
  places: () => string[];
}

function holderOf(frames: Frame[]): Look['holder'] {
  // A fixture is exempt from findings, but here it is a hook like any other.
  if (frames.filter(({ name }) => !name.includes('Fixture')).some(isLoading)) return 'loader';
  if (frames.some(isProject)) return 'project';
  // The runner awaits whatever a test does.
  return isExemptWork(frames.filter(({ waiting }) => !waiting)) ? 'runner' : 'other';
}

function placesOf(frames: Frame[]): string[] {
  const shown = frames.filter(isUserCode).filter((frame, index) => index === 0 || isProject(frame));
  // Recursion repeats its frames.
  const positions = [...new Set(shown)].slice(0, MAX_PLACES).map(originalOf);
  return [...new Set(positions.map(({ script, line }) => `${script.file}:${line}`))];
}

/** `entry` is the function by which the interruption came in. */
export function look(entry: unknown): Look {
  const frames = (captureStack(entry, Infinity) ?? []).map(frameOf);
  // A block has a boundary too, but the user's code below it.
  const live = frames.filter(({ waiting }) => !waiting);
  const isInBody = live.findLastIndex(isBoundary) > live.findLastIndex(isUserCode);
  return { holder: holderOf(frames), isInBody, places: () => withRealFs(() => placesOf(frames)) };
}
