// The engine's side of `expectToScale`: its scope, its profile and its error.
import { blockingErrorOf, stackLinesOf } from '../finding/blocking-error';
import { quadraticHint } from '../finding/shape-hint';
import { describeSite } from '../finding/site';
import type { ScaleResult } from '../model/public-types';
import { validateScaleOptions } from '../options/validate';
import { forBlock, type Settings } from '../rules/settings';
import { isMadeByTestCode } from '../rules/test-code';
import type { checkScale } from '../scale/check-scale';
import type { HotSpot, Interval, Profile, ScaleTools, Subject } from '../scale/tools';
import { askShape } from '../source/shapes/shape-at';
import { isUserCode } from '../stack/frame';
import { originalOf } from '../stack/original';
import { prepareForStalls } from '../stalls/heartbeat';
import { hotPathOf, pinpoint, type HotPath } from '../stalls/hot-path';
import { obstacle, profiler, type Sample } from '../stalls/profiler';
import { clearInterval, now, setImmediate, setInterval, setTimeout, type Realm } from '../support/builtins';
import { ownRequire } from '../support/own-require';
import { asOwnWork, withRealFs } from '../support/own-work';
import { threadTime } from '../support/thread-time';
import { openAllow } from './blocks';
import { currentSession } from './session';

const DEFAULT_STALL_MS = 100;

function hotSpotOf(samples: Sample[], settings: Settings): HotSpot | undefined {
  const counts = new Map<HotPath, number>();
  for (const { node } of samples) {
    // What would be exempt in a test, such as a blocking call, is part of the hold here.
    const path = hotPathOf(node);
    if (path?.frames.some(isUserCode)) counts.set(path, (counts.get(path) ?? 0) + 1);
  }
  if (counts.size === 0) return undefined;
  const path = pinpoint(counts);
  const { finding, through, trace } = describeSite(path, settings);
  const at = finding.file === undefined ? undefined : originalOf(trace[0]!);
  return {
    finding: { ...finding, group: isMadeByTestCode(path.frames, settings) ? 'test' : 'app' },
    through,
    knowsCause: path.cause === 'regexp' || finding.hint === quadraticHint(path.frames),
    shape: at && askShape.needed(at.script.path, at.line, at.column),
    stackLines: stackLinesOf(trace),
  };
}

function startProfile(settings: Settings): Profile | string {
  const reason = obstacle();
  if (reason) return reason;
  prepareForStalls(settings);
  let samples: Sample[] = [];
  // The enclosing test's search for stalls takes samples too.
  const end = profiler.onSamples((taken) => (samples = samples.concat(taken)));
  const samplesIn = (holds: Interval[]) => {
    asOwnWork(profiler.takeSamples);
    return samples.filter(({ time }) => holds.some(([from, to]) => from <= time && time <= to));
  };
  return {
    countIn: (holds) => samplesIn(holds).length,
    hotSpotIn: (holds) => withRealFs(() => hotSpotOf(samplesIn(holds), settings)),
    end,
  };
}

/** Checks the options before anything runs. */
export function openScale(realm: Realm, given: unknown) {
  const options = given === undefined ? {} : asOwnWork(() => validateScaleOptions(given));
  const { settings, notice } = currentSession();
  const stallMs = options.stallMs ?? settings.stallMs ?? DEFAULT_STALL_MS;
  const bundle = withRealFs(() => ownRequire('./scale.cjs') as { checkScale: typeof checkScale });
  const block = openAllow();
  /** Made of the realm's own objects, so that strict matchers accept it. */
  const copy = <T>(data: T) => realm.JSON.parse(JSON.stringify(data)) as T;
  const tools: ScaleTools = {
    now,
    threadTime,
    setImmediate,
    setTimeout,
    setInterval,
    clearInterval,
    upTo: options.upTo,
    stallMs,
    notice,
    isWanted: block.isOpen,
    startProfile: () => startProfile({ ...forBlock(settings), stallMs: settings.stallMs ?? stallMs }),
    createError(message, finding, result, stackLines) {
      const error = new (blockingErrorOf(realm))(message, copy([finding]));
      for (const [key, value] of Object.entries(copy(result)))
        Object.defineProperty(error, key, { value, configurable: true });
      error.stack = [`BlockingError: ${message}`, ...stackLines].join('\n');
      return error;
    },
  };
  return {
    ...block,
    check: (subject: Subject): Promise<ScaleResult> => bundle.checkScale(subject, tools).then(copy),
  };
}
