// The call path of a stall: the function that holds it, and the lines beneath where the time went.
import type { FormerPlace } from '../model/file-record';
import type { HotLine } from '../model/public-types';
import { callOf } from '../rules/match';
import type { CallPath, Hold } from '../stack/call-path';
import { isProject, isUserCode, nearestOf, type Frame, type Position } from '../stack/frame';
import { originalOf, placeOf, stackFrameOf } from '../stack/original';
import { isSameHolder, type Share } from './holder';
import { pinpoint, type HotPath } from './hot-path';
import { longestFirstBy, total, type Weighed } from './weigh';

const MAX_HOT_LINES = 3;
/** A function with less of a stall's time gets no line. */
const LEAST_SHARE = 0.1;

/** Samples by the function of the project that was running, and the package that it had called. The hottest first. */
export const byRunningFunction = (samples: readonly Weighed[]): Weighed[][] =>
  longestFirstBy(samples, ({ path: { frames } }) => {
    const nearest = frames.find(isProject);
    const through = frames.find(isUserCode)?.script.package?.name;
    return [nearest?.url, nearest?.line, nearest?.column, through].join('\0');
  });

function timesByPath(samples: readonly Weighed[]): Map<HotPath, number> {
  const times = new Map<HotPath, number>();
  for (const { path, ms } of samples) times.set(path, (times.get(path) ?? 0) + ms);
  return times;
}

/** One path for the samples, with the line that most of them fell on in the frame that `indexOf` picks. */
export const pathOfSamples = (samples: readonly Weighed[], indexOf?: (frames: Frame[]) => number) =>
  pinpoint(timesByPath(samples), indexOf);

/** Earlier releases mapped a function's start like any position, which put some arrow functions under the name around them. */
function asFormerlyMapped(path: HotPath): HotPath {
  const unmapped = { isFunctionStart: false, original: undefined, source: undefined };
  return { ...path, frames: path.frames.map((frame) => ({ ...frame, ...unmapped })) };
}

/** Earlier releases named a whole hold for its hottest function, and their entries still cover it by that. */
export function formerPlaceOf(samples: readonly Weighed[]): FormerPlace {
  const hottest = timesByPath(byRunningFunction(samples)[0]!);
  const path = pinpoint(new Map([...hottest].map(([each, ms]) => [asFormerlyMapped(each), ms])));
  const nearest = path.frames.find(isProject);
  const { file, function: name } = nearest ? stackFrameOf(nearest) : ({} as FormerPlace);
  const through = path.frames.find(isUserCode)?.script.package?.name;
  return { file, function: name, package: through, call: callOf(path) };
}

/** A callback that is written on its caller's line adds no line of its own. */
function hotLinesOf(samples: readonly Weighed[]): HotLine[] {
  const groups = byRunningFunction(samples);
  const leastMs = Math.min(LEAST_SHARE * total(samples), total(groups[0]!) / 2);
  const lines = new Map<string, HotLine>();
  for (const group of groups.filter((each) => total(each) >= leastMs).slice(0, MAX_HOT_LINES)) {
    const { frames } = pathOfSamples(group);
    const frame = stackFrameOf(frames[nearestOf(frames)]!);
    const key = [frame.package, frame.file, frame.line].join('\0');
    const line = lines.get(key) ?? { ...frame, durationMs: 0 };
    lines.set(key, { ...line, durationMs: Math.round((line.durationMs + total(group)) * 10) / 10 });
  }
  return [...lines.values()];
}

/** `all` are the samples that the finding stands for: the share, and small parts of the hold beside it. */
export function pathOfShare({ holder, samples }: Share, all: readonly Weighed[], hold: Hold): CallPath {
  const indexOf = (frames: Frame[]) =>
    frames.findIndex((frame) => isUserCode(frame) && isSameHolder(frame, holder));
  const { at, ...path } = pathOfSamples(samples, indexOf);
  // The line that was found may begin outside the function, or in another that is written inside it.
  if (isProject(holder)) path.frames[at]!.source = placeOf(holder);
  const nearest = nearestOf(path.frames);
  const [own, running] = [at, nearest].map((index) => originalOf(path.frames[index]!)) as [
    Position,
    Position,
  ];
  const isOnOwnLine = own.script === running.script && own.line === running.line;
  const hotLines = hotLinesOf(all);
  return {
    ...path,
    subject: at === nearest ? undefined : at,
    cause: isOnOwnLine ? path.cause : undefined,
    hold: { ...hold, hotLines: isOnOwnLine && hotLines.length === 1 ? undefined : hotLines },
  };
}
