// From the code that runs back to the source as it was written.
import { findSourceMap } from 'node:module';
import type { Urgency } from '../source/ask';
import type { Place } from '../source/outline';
import { askPlace } from '../source/questions';
import type { StackFrame } from '../model/public-types';
import { scriptOf } from './call-path';
import { isProject, type Frame, type Position } from './frame';
import { askMapFile, type Running } from './map-files';
import { askRunner } from './runner-maps';

function askNode({ url, line, column }: Running): Running | undefined {
  const found = findSourceMap(url)?.findOrigin(line, column);
  if (!found || !('fileName' in found)) return undefined;
  return { url: found.fileName, line: found.lineNumber, column: found.columnNumber };
}

export function mapPosition(place: Running): Position {
  let mapped: Running | undefined;
  try {
    mapped = askMapFile(place) ?? askRunner(place) ?? askNode(place);
  } catch {
    // Somebody else's formatter, which wanted more of a CallSite. The position stays as it is.
  }
  const { url, line, column } = mapped ?? place;
  return { script: scriptOf(url), line, column };
}

/** From the start of `() => {` to its body. */
const COLUMNS_TO_BODY = 6;

/**
 * esbuild's maps have no entry for the start of an arrow function, so that maps to the token before it, which is
 * outside the function. The next entry is inside it: a parameter or the body.
 */
function mapFunctionStart({ url, line, column }: Frame): Position {
  const at = (offset: number) => mapPosition({ url, line, column: column + offset });
  const start = at(0);
  const differs = (other: Position) => other.line !== start.line || other.column !== start.column;
  if (column <= 1 || differs(at(-1))) return start;
  for (let offset = 1; offset <= COLUMNS_TO_BODY; offset++) {
    const next = at(offset);
    if (differs(next)) return next;
  }
  return start;
}

/** Dependencies are shown as they are installed. */
export function originalOf(frame: Frame): Position {
  if (!isProject(frame)) return (frame.original ??= frame);
  return (frame.original ??= frame.isFunctionStart ? mapFunctionStart(frame) : mapPosition(frame));
}

/** What the source has at a frame. V8's name serves when there is no source, or a monitor cannot wait for it. */
export function placeOf(frame: Frame, urgency: Urgency = 'needed'): Place {
  const { script, line, column } = originalOf(frame);
  frame.source ??= askPlace[urgency](script.path, line, column);
  return frame.source ?? { names: runtimeNamesOf(frame) };
}

export function runtimeNamesOf({ name, typeName }: Frame): string[] {
  if (!name) return ['<anonymous>'];
  const bare = name.slice(name.lastIndexOf('.') + 1);
  const isOwned = typeName && bare === name && !/^(Object|Function|Module|Timeout|Immediate)$/.test(typeName);
  return [isOwned ? `${typeName}.${name}` : name, bare];
}

export const stackFrameOf = (frame: Frame): StackFrame =>
  isProject(frame) ? frameNamed(frame, placeOf(frame, 'optional').names) : runtimeStackFrameOf(frame);

/** With V8's name for the function, for which no file is parsed. */
export const runtimeStackFrameOf = (frame: Frame): StackFrame => frameNamed(frame, runtimeNamesOf(frame));

/** Stacks share their frames, which keeps a file's record small on its way to the reporter. */
const lastShown = new WeakMap<Frame, StackFrame>();

function frameNamed(frame: Frame, [name]: string[]): StackFrame {
  const last = lastShown.get(frame);
  if (last && last.function === name) return last;
  const { script, line, column } = originalOf(frame);
  const shown: StackFrame = { file: script.package?.file ?? script.file, line, column, function: name! };
  if (script.package) shown.package = script.package.name;
  lastShown.set(frame, shown);
  return shown;
}
