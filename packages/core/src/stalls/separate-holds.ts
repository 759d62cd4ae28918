// The loop would turn between two requests in production, and so between two calls that a test makes. They do not add up.
import type { Request } from '../requests/request';
import type { Settings } from '../rules/settings';
import { isApplication } from '../rules/test-code';
import type { CallPath } from '../stack/call-path';
import { isProject, type Frame } from '../stack/frame';
import { originalOf, placeOf } from '../stack/original';
import { withRealFs } from '../support/own-work';
import type { Watch } from '../watch/watch';
import { askRepeatsCall } from './repeated-call';
import type { TestTurn } from './test-turns';
import { longestFirstBy, total, type Weighed } from './weigh';

const outermostOf = (request: Request | undefined): Request | undefined =>
  request?.parent ? outermostOf(request.parent) : request;

/** A little work that is tied to no request, as a library's queue leaves it, goes with the longest request. */
export function byRequest(samples: Weighed[], limitMs: number): Weighed[][] {
  const groups = longestFirstBy(samples, ({ request }) => outermostOf(request));
  const loose = groups.find(([first]) => !first!.request);
  if (!loose || loose === groups[0] || total(loose) >= limitMs) return groups;
  return [groups[0]!.concat(loose), ...groups.slice(1).filter((group) => group !== loose)];
}

/** The function of the application that test code called, and the frames of that test code. */
function callFromTest(frames: Frame[], settings: Settings): { called?: Frame; callers: Frame[] } {
  const own = frames.filter(isProject);
  const at = own.findLastIndex((frame) => isApplication(frame, settings));
  return { called: own[at], callers: own.slice(at + 1) };
}

/** Whether a hold is split into the calls that a test made. All in a block counts as one, and a server has no tests. */
export const tellsCallsApart = ({ settings, isMonitor }: Watch): boolean =>
  !settings.explicit && !isMonitor && settings.only !== 'requests';

const isTestsWork = ([first]: Weighed[], watch: Watch) => !first!.request && tellsCallsApart(watch);

const testsJobs = new WeakMap<CallPath, boolean>();

/** Whether a promise job with this stack goes on with test code, and no function of the application waits for it. */
export function isTestsJob(path: CallPath, settings: Settings): boolean {
  if (!testsJobs.has(path)) {
    const own = path.frames.filter(isProject);
    const resumed = own.findLastIndex(({ waiting }) => !waiting);
    const isTests = () => resumed >= 0 && !own.slice(resumed).some((frame) => isApplication(frame, settings));
    testsJobs.set(path, withRealFs(isTests));
  }
  return testsJobs.get(path)!;
}

/** One hold for each call that a test made, as far as they can be told apart, and one for the test's own work. */
export function byTestCall(samples: Weighed[], turns: TestTurn[], watch: Watch): Weighed[][] {
  if (!isTestsWork(samples, watch)) return [samples];
  const callOf = ({ path }: Weighed) => callFromTest(path.frames, watch.settings);
  const isOwn = (sample: Weighed) => !callOf(sample).called && callOf(sample).callers.length > 0;
  const calledKey = (sample: Weighed) => {
    const { called, callers } = callOf(sample);
    return called && callers.length > 0 ? `${called.url}:${called.line}:${called.column}` : undefined;
  };
  const resumed = turns.filter(({ kind }) => kind === 'resumed');
  const betweenAwaits = longestFirstBy(
    samples.filter((sample) => !isOwn(sample)),
    ({ time }) => resumed.findLastIndex((turn) => turn.time <= time),
  );
  const calls = betweenAwaits.flatMap((between) => {
    // After an `await` of its own, a function has no caller on the stack.
    const continued = between.filter((sample) => !calledKey(sample));
    const [longest = [], ...others] = longestFirstBy(between.filter(calledKey), calledKey);
    return [longest.concat(continued), ...others];
  });
  return [samples.filter(isOwn), ...calls].filter((hold) => hold.length > 0);
}

/** Whether a hold may be several calls that the test made without an `await` between them, or too quickly to follow. */
export function mayBeSeveralCalls(samples: Weighed[], turns: TestTurn[], watch: Watch): boolean {
  if (!isTestsWork(samples, watch)) return false;
  const times = samples.map(({ time }) => time).sort((a, b) => a - b);
  const during = turns.filter(({ time }) => times[0]! <= time && time <= times.at(-1)!);
  const calledByTest = samples.filter(
    ({ path }) => callFromTest(path.frames, watch.settings).callers.length > 0,
  );
  const hottest = longestFirstBy(calledByTest, ({ path }) => path)[0]?.[0]!.path;
  const stacks = [...(hottest ? [hottest] : []), ...during].map(({ frames }) => frames);
  const isOutpaced = during.some(({ kind }) => kind === 'unfollowed');
  return stacks.some((frames) => {
    const { called, callers } = callFromTest(frames, watch.settings);
    const name = called && placeOf(called).names.at(-1)!;
    return callers.map(originalOf).some(({ script, line, column }) => {
      const repeats = name === undefined ? undefined : askRepeatsCall.needed(script.path, line, column, name);
      return repeats === 'without awaiting' || (isOutpaced && repeats === 'awaiting');
    });
  });
}
