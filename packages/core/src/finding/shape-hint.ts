// What the source says about a stall: that a search or a copy is repeated for each item.
import { askLoops } from '../source/shapes/loop-at';
import { SHAPE_HINTS } from '../source/shapes/shape';
import { askShape } from '../source/shapes/shape-at';
import { isProject, type Frame } from '../stack/frame';
import { originalOf, placeOf } from '../stack/original';
import { isTestCodePath } from '../support/test-paths';

/** A loop that is more callers away than this has too much between it and the hot line to be blamed. */
const MAX_CALLERS = 5;
/** In a function of fewer lines, a search or a copy is likely to be what took the time. */
const SHORT_FUNCTION = 8;
const WHAT = { 'nested-search': 'a search', 'growing-copy': 'a copy' };

function loopsOf(frame: Frame) {
  const { script, line, column } = originalOf(frame);
  return askLoops.optional(script.path, line, column) ?? [];
}

/** The hot frame and its callers. A test's own loop is not there in production, so it explains nothing. */
function nearestOf(frames: Frame[]): Frame[] {
  return frames
    .filter(isProject)
    .slice(0, 1 + MAX_CALLERS)
    .filter((frame, index) => index === 0 || !isTestCodePath(originalOf(frame).script.file));
}

/** The lines that may have been running. Where the profile tells none, a frame stands at the start of its function. */
function linesOf(frame: Frame): number[] {
  const { line } = originalOf(frame);
  const [first, last] = placeOf(frame, 'optional').lines ?? [];
  const count = first === line && last! - first < SHORT_FUNCTION ? last! - first + 1 : 1;
  return Array.from({ length: count }, (_, index) => line + index);
}

/** For quadratic code, where a worker thread would only move the waste. `frames` begin at the hot line. */
export function quadraticHint(frames: Frame[]): string | undefined {
  const [hot, ...callers] = nearestOf(frames);
  if (!hot) return undefined;
  const { script, line, column } = originalOf(hot);
  const explains = {
    line: () => true,
    // V8 gives the time of what it has inlined to the loop's first line.
    loop: () => loopsOf(hot).some((loop) => loop.line === line),
    caller: () => callers.some((caller) => loopsOf(caller).length > 0),
    function: () => false,
  };
  const shape = linesOf(hot)
    .map((each) => askShape.optional(script.path, each, column))
    .find((found) => found && explains[found.nearness]());
  if (!shape) return undefined;
  const advice = SHAPE_HINTS[shape.kind].replace(/^.*?: /, '');
  return `the time went into ${WHAT[shape.kind]} that ${script.file}:${shape.line} repeats for each item: ${advice}`;
}
