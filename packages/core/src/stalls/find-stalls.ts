// From the evidence of a held loop to the stalls, and the late loads, that a watch is told of.
import { verdictOf } from '../finding/verdict';
import { outerRoutesOf, routeOf, type Request } from '../requests/request';
import { isProject, isUserCode } from '../stack/frame';
import { oneCall, type Calls } from '../watch/call-log';
import type { Watch } from '../watch/watch';
import type { Evidence } from './evidence';
import { hotPathOf, pinpoint, type HotPath } from './hot-path';
import { loadPathOf } from './late-load';

/** From this long, `scan` advises of what nothing asked to fail. */
export const ADVISORY_MS = 50;
/** V8's own work, mostly collecting garbage, counts up to so many times the work that it interrupted. */
const MAX_INDIRECT = 3;

type Weighed = Pick<Evidence, 'time' | 'ms'> & { path: HotPath; request: Request | undefined };

const total = (samples: readonly { ms: number }[]) => samples.reduce((sum, { ms }) => sum + ms, 0);

function groupBy<Key>(samples: Weighed[], keyOf: (sample: Weighed) => Key): Weighed[][] {
  const groups = new Map<Key, Weighed[]>();
  for (const sample of samples)
    if (!groups.get(keyOf(sample))?.push(sample)) groups.set(keyOf(sample), [sample]);
  return [...groups.values()].sort((a, b) => total(b) - total(a));
}

/**
 * The samples that `pathOf` takes. One with no stack goes with its neighbours if it takes both, less the time that
 * may have gone into loopguard's own garbage.
 */
function weigh(
  evidence: Evidence[],
  pathOf: (each: Evidence) => HotPath | undefined,
  garbageMs: number,
): Weighed[] {
  const weighed: Weighed[] = [];
  const indirect = new Map<Weighed, number>();
  let betweenMs: number | undefined;
  for (const each of evidence) {
    const { node, time, ms, owner } = each;
    if (!node.callFrame.url && !node.parent?.parent) {
      if (betweenMs !== undefined) betweenMs += ms;
      continue;
    }
    const path = pathOf(each);
    if (path) weighed.push({ path, time, ms, request: owner.request });
    if (path && betweenMs) indirect.set(weighed.at(-1)!, betweenMs);
    betweenMs = path && 0;
  }
  const indirectMs = [...indirect.values()].reduce((sum, ms) => sum + ms, 0);
  const share = Math.min(Math.max(indirectMs - garbageMs, 0), MAX_INDIRECT * total(weighed)) / indirectMs;
  for (const [sample, ms] of indirect) sample.ms += ms * share;
  return weighed;
}

/** Equal for samples in the same function of the project, through the same package. */
function functionOf({ path: { frames } }: Weighed): string {
  const nearest = frames.find(isProject);
  return [nearest?.url, nearest?.line, nearest?.column, frames.find(isUserCode)?.script.package?.name].join(
    '\0',
  );
}

function callOf(samples: Weighed[], isAdvisory: boolean): Calls {
  const counts = new Map<HotPath, number>();
  for (const { path, ms } of groupBy(samples, functionOf)[0]!) counts.set(path, (counts.get(path) ?? 0) + ms);
  const [{ request, time, ms }] = samples as [Weighed];
  return { ...oneCall(pinpoint(counts), request, time - ms, total(samples)), isAdvisory };
}

/** One for each request that had a real part in it, so that no route is charged with another's time. */
function stallsOf(samples: Weighed[], limitMs: number, isAdvisory: boolean): Calls[] {
  const [largest, ...others] = groupBy(samples, ({ request }) => request) as [Weighed[], ...Weighed[][]];
  const isOwnPart = (part: Weighed[]) =>
    total(part) >= (part[0]!.request && largest[0]!.request ? limitMs / 5 : limitMs);
  const around = others.filter((part) => !isOwnPart(part) && !(part[0]!.request && largest[0]!.request));
  return [largest.concat(...around), ...others.filter(isOwnPart)].map((part) => callOf(part, isAdvisory));
}

export function findStalls(watch: Watch, evidence: Evidence[], garbageMs: number): Calls[] {
  const { settings } = watch;
  const limitMs = settings.stallMs ?? ADVISORY_MS;
  const isWait = (time: number) => watch.log.waits.some(([from, to]) => from <= time && time <= to);
  const workOf = ({ node, time }: Evidence) => {
    const path = isWait(time) ? undefined : hotPathOf(node);
    return path?.exempt ? undefined : path;
  };
  const work = weigh(evidence, workOf, garbageMs);
  const ms = total(work);
  const hiddenBy = ({ path, request }: Weighed) =>
    verdictOf(path, { route: request && routeOf(request), outerRoutes: outerRoutesOf(request), ms }, settings)
      .hiddenBy;
  const byVerdict = ms >= limitMs ? groupBy(work, hiddenBy) : [];
  const counted = byVerdict.find(([first]) => !hiddenBy(first!)) ?? [];
  const isStall = total(counted) >= limitMs;
  const stalls = isStall ? stallsOf(counted, limitMs, settings.stallMs === undefined) : [];

  const loadOf = ({ node, owner }: Evidence) => owner.request && loadPathOf(node);
  const loads = groupBy(settings.advising ? weigh(evidence, loadOf, garbageMs) : [], (sample) =>
    functionOf(sample),
  );
  const found = [
    ...stalls,
    ...loads.filter((load) => total(load) >= ADVISORY_MS).map((load) => callOf(load, true)),
  ];

  const hider = !isStall && settings.stallMs !== undefined && byVerdict.find((group) => group !== counted);
  if (hider) watch.tally.hidden[hiddenBy(hider[0]!)!]++;
  return found;
}
