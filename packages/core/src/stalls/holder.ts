// Which function a hold belongs to: the one that has most of its time, callees included.
import { foundOf, type BaselineEntry } from '../options/baseline-entries';
import type { Settings } from '../rules/settings';
import { isApplication } from '../rules/test-code';
import { isProject, isUserCode, type Frame } from '../stack/frame';
import { originalOf, placeOf } from '../stack/original';
import type { HotPath } from './hot-path';
import { total, type Weighed } from './weigh';

/** Above a half, so that time which two functions share evenly goes to their caller, and not to either by chance. */
const MOST = 0.6;

/** Some of a hold's time, all of it inside one function or, with no frame of the project's, inside one package. */
export interface Share {
  holder: Frame;
  samples: Weighed[];
}

/** The frames that could hold a sample, the nearest first. A test does not hold what the application does for it. */
function holdersOf({ frames }: HotPath, settings: Settings): Frame[] {
  const own = frames.filter(isProject);
  if (own.length === 0) return frames.filter(isUserCode);
  return isApplication(own[0]!, settings) ? own.filter((frame) => isApplication(frame, settings)) : own;
}

/** As the baseline goes by names, two callbacks that the source does not tell apart are one holder. */
export function isSameHolder(a: Frame, b: Frame): boolean {
  if (!isProject(a) || !isProject(b)) return a.script.package?.name === b.script.package?.name;
  if (a.script !== b.script) return false;
  const [one, other] = [placeOf(a), placeOf(b)];
  return one.names[0] === other.names[0] && one.body === other.body;
}

const isInside = ({ path }: Weighed, holder: Frame, settings: Settings) =>
  holdersOf(path, settings).some((frame) => isSameHolder(frame, holder));

const keyOf = ({ script, url, line, column }: Frame) => script.package?.name ?? `${url}:${line}:${column}`;

/** The innermost function with most of the time or, where none has that much, the one with the largest part. */
export function largestShare(samples: Weighed[], settings: Settings): Share {
  const functions = new Map<string, { holder: Frame; insideMs: number; innermostMs: number }>();
  const stacks = samples.map(({ path, ms }) => {
    // The outermost first. A function that calls itself counts where it was first entered.
    const frames = new Map(
      holdersOf(path, settings)
        .reverse()
        .map((frame) => [keyOf(frame), frame]),
    );
    const entered = [...frames].map(([key, holder]) => {
      if (!functions.has(key)) functions.set(key, { holder, insideMs: 0, innermostMs: 0 });
      return functions.get(key)!;
    });
    for (const each of entered) each.insideMs += ms;
    return { entered, ms };
  });
  const all = [...functions.values()];
  const enoughMs = Math.min(MOST * total(samples), Math.max(...all.map(({ insideMs }) => insideMs)));
  // V8 leaves a caller out of a sample now and then, so the function with the least time need not be the innermost.
  for (const { entered, ms } of stacks) {
    const innermost = entered.filter(({ insideMs }) => insideMs >= enoughMs).at(-1);
    if (innermost) innermost.innermostMs += ms;
  }
  const { holder } = all.sort((a, b) => b.innermostMs - a.innermostMs || b.insideMs - a.insideMs)[0]!;
  return { holder, samples: samples.filter((sample) => isInside(sample, holder, settings)) };
}

/** An entry of the baseline, and the samples inside its function. */
export interface KnownShare extends Share {
  entry: BaselineEntry & { underMs: number };
}

/** Of the entries with an `underMs` for a function, the one that covers the most. */
function entryFor(holder: Frame, { baseline }: Settings): KnownShare['entry'] | undefined {
  const file = isProject(holder) ? originalOf(holder).script.file : undefined;
  if (!baseline.files.has(file)) return undefined;
  const place = file === undefined ? undefined : placeOf(holder);
  const site = { file, function: place?.names[0], call: place?.body, package: holder.script.package?.name };
  return baseline
    .entriesFor(foundOf({ api: 'stall', ...site }))
    .filter((entry): entry is KnownShare['entry'] => entry.underMs !== undefined)
    .sort((a, b) => b.underMs - a.underMs)[0];
}

/** Those of inner functions come first. */
function knownShares(samples: Weighed[], settings: Settings): KnownShare[] {
  const entries = new Map<Frame, ReturnType<typeof entryFor>>();
  const shares = new Map<BaselineEntry, KnownShare>();
  for (const sample of settings.baseline.hasStalls ? samples : []) {
    for (const holder of holdersOf(sample.path, settings)) {
      if (!entries.has(holder)) entries.set(holder, entryFor(holder, settings));
      const entry = entries.get(holder);
      if (!entry) continue;
      if (!shares.has(entry)) shares.set(entry, { holder, entry, samples: [] });
      const inside = shares.get(entry)!.samples;
      if (inside.at(-1) !== sample) inside.push(sample);
    }
  }
  return [...shares.values()].sort((a, b) => total(a.samples) - total(b.samples));
}

/**
 * Takes out of a hold what the baseline covers. An entry covers what is left inside its function, all of that or none.
 * `takenMs` leaves out the time that other entries had covered by then.
 */
export function coverHold(samples: Weighed[], settings: Settings) {
  const left = new Set(samples);
  const leftOf = (share: Share) => share.samples.filter((sample) => left.has(sample));
  const outgrown = knownShares(samples, settings);
  const covered: (KnownShare & { takenMs: number })[] = [];
  for (;;) {
    const index = outgrown.findIndex((share) => total(leftOf(share)) <= share.entry.underMs);
    if (index < 0) return { covered, outgrown, rest: [...left] };
    const [share] = outgrown.splice(index, 1) as [KnownShare];
    covered.push({ ...share, takenMs: total(leftOf(share)) });
    for (const sample of share.samples) left.delete(sample);
  }
}
