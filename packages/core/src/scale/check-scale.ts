// `expectToScale`, from its first run to its result or its error.
import type { Finding, ScaleResult } from '../model/public-types';
import { doubtMessage, failureMessage, fixFor } from './message';
import { runnerOf } from './run-once';
import { judgeGrowth, judgeUpTo } from './search';
import type { HotSpot, Profile, ScaleTools, Subject } from './tools';
import { createTrials, type Trials } from './trials';

const ENOUGH_SAMPLES = 20;
const MAX_EXTRA_RUNS = 10;

/** The profiler has run all along, so more runs are needed only where the holds were short. */
async function findHotSpot(trials: Trials, profile: Profile): Promise<HotSpot | string> {
  const top = trials.sizes.at(-1)!;
  const holds = () => trials.at(top).map(({ during }) => during);
  for (let runs = 0; runs < MAX_EXTRA_RUNS && profile.countIn(holds()) < ENOUGH_SAMPLES; runs++)
    await trials.run(top);
  return profile.hotSpotIn(holds()) ?? "the time went into Node's own code";
}

async function check(subject: Subject, tools: ScaleTools, profile: Profile | string): Promise<ScaleResult> {
  const { upTo, stallMs } = tools;
  const trials = createTrials(runnerOf(subject, tools));
  const verdict = await (upTo === undefined ? judgeGrowth(trials) : judgeUpTo(trials, upTo, stallMs));
  const result = { growth: verdict.growth, sizes: trials.results() };
  if (verdict.doubt) tools.notice(doubtMessage(result.sizes, verdict.doubt));
  if (!verdict.fails) return verdict.doubt ? { ...result, undecided: true } : result;

  const spot = typeof profile === 'string' ? profile : await findHotSpot(trials, profile);
  const known = typeof spot === 'string' ? undefined : spot;
  const fix = fixFor(verdict, known);
  const finding: Finding = {
    ...(known?.finding ?? { api: 'stall', kind: 'stall', weight: 50, stack: [] }),
    count: 1,
    durationMs: verdict.curve.top.longestMs,
    hint: fix,
  };
  const message = failureMessage({ verdict, sizes: result.sizes, stallMs, upTo, spot, fix });
  throw tools.createError(message, finding, result, known?.stackLines ?? ['    at <anonymous>']);
}

async function checkWithProfile(subject: Subject, tools: ScaleTools): Promise<ScaleResult> {
  // Before the first run: a profiler that starts later cannot place the loops that V8 has optimised by then.
  const profile = tools.startProfile();
  try {
    return await check(subject, tools, profile);
  } finally {
    if (typeof profile !== 'string') profile.end();
  }
}

/** The checks that have not ended, oldest first. */
const queue: ScaleTools[] = [];
const QUEUE_POLL_MS = 10;

/** One at a time, as in concurrent tests, since each would measure the others' holds. */
export async function checkScale(subject: Subject, tools: ScaleTools): Promise<ScaleResult> {
  queue.push(tools);
  try {
    // One whose test timed out may never end, so it is not awaited.
    while (tools.isWanted() && queue.find((each) => each.isWanted()) !== tools)
      await new Promise<void>((resolve) => tools.setTimeout(resolve, QUEUE_POLL_MS));
    return await checkWithProfile(subject, tools);
  } finally {
    queue.splice(queue.indexOf(tools), 1);
  }
}
