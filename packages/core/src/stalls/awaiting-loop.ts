// The loop behind a chain of microtasks. Samples fall in whatever it calls, but it is the loop that has to yield.
import type { Settings } from '../rules/settings';
import { isApplication } from '../rules/test-code';
import { askLoops } from '../source/shapes/loop-at';
import type { AwaitingLoop } from '../stack/call-path';
import { isProject, type Frame } from '../stack/frame';
import { originalOf, placeOf } from '../stack/original';
import type { Share } from './holder';
import type { JobStack } from './job-stacks';
import { longestFirstBy, total, type Weighed } from './weigh';

/** With more of its time between two awaits, a hold is no chain. */
const MOST_OF_HOLD = 0.75;

/** The innermost loop of the application that awaits this job, or runs it. */
function loopOf({ frames }: JobStack, settings: Settings): AwaitingLoop | undefined {
  for (const frame of frames.filter((each) => isApplication(each, settings))) {
    const { script, line, column } = originalOf(frame);
    const loop = askLoops.optional(script.path, line, column)?.find(({ onlyAwaits }) => onlyAwaits);
    if (loop) return { frame, place: `${script.file}:${loop.line}` };
  }
  return undefined;
}

/**
 * The loop that would break a hold into parts under the limit, if it yielded where it awaits. There is none when the
 * time went into one long job, even inside a loop that awaits.
 */
export function awaitingLoopOf(
  samples: Weighed[],
  jobs: JobStack[],
  limitMs: number,
  settings: Settings,
): AwaitingLoop | undefined {
  const loops = new Map<Frame[], AwaitingLoop | undefined>();
  for (const job of jobs) if (!loops.has(job.frames)) loops.set(job.frames, loopOf(job, settings));
  const seen = [...loops.values()].filter((loop) => loop !== undefined);
  return [...new Map(seen.map((loop) => [loop.place, loop])).values()].find(({ place }) => {
    const own = jobs.filter(({ frames }) => loops.get(frames)?.place === place);
    const [longest = []] = longestFirstBy(samples, ({ time }) =>
      own.findLastIndex((job) => job.time <= time),
    );
    return total(longest) < Math.min(limitMs, MOST_OF_HOLD * total(samples));
  });
}

/**
 * Gives a share to the loop's function, where the profile has that as a caller. Work that comes after an `await` of
 * its own has no caller there, and stays with its function: an entry of the baseline can cover only what is inside one.
 */
export function liftedToLoop(share: Share, loop: AwaitingLoop | undefined): Share {
  if (!loop) return share;
  const isLoop = (frame: Frame) =>
    isProject(frame) &&
    originalOf(frame).script.path === originalOf(loop.frame).script.path &&
    String(placeOf(frame).lines) === String(placeOf(loop.frame).lines);
  const samples = share.samples.filter(({ path }) => path.frames.some(isLoop));
  const holder = samples[0]?.path.frames.find(isLoop);
  return holder && total(samples) > total(share.samples) / 2 ? { holder, samples } : share;
}
