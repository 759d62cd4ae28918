// A heartbeat notices that the loop was held. CPU time says for how long, and the profile says by whom.
import type { Settings } from '../rules/settings';
import { verdictOf } from '../finding/verdict';
import type { Scope } from '../scope/scope';
import { cutSlice, listenToSlices } from '../scope/slices';
import type { Watch } from '../watch/watch';
import { clearInterval, now, setInterval } from '../support/builtins';
import { cpuTime } from '../support/cpu-time';
import { privately, unwatched } from '../support/privately';
import { callTime } from '../detect/call-time';
import { hotPathOf, pinpoint, type HotPath } from './hot-path';
import { obstacle, releaseProfiler, startProfiler, takeSamples, type Sample } from './profiler';
import { record, sight, watchesOf } from '../watch/record-call';

/** When the loop last turned, for one watch. `cpu` leaves wrapped calls out. */
interface Mark {
  time: number;
  cpu: number;
}

const PROFILE_LIFE_MS = 2000;
const marks = new Map<Watch, Mark>();
let heartbeat: { timer: NodeJS.Timeout; everyMs: number } | undefined;
let stopListening: (() => void) | undefined;
let cpuInCalls = 0;
let profiledAt = 0;

// Since the last heartbeat:
let samples: Sample[] = [];
let slices: { to: number; owner: Scope | undefined }[] = [];
let excused: [from: number, to: number][] = [];

const markNow = (): Mark => ({ time: now(), cpu: cpuTime() - cpuInCalls });

/** Keeps at most about one slice per millisecond, which is as fine as the samples are. */
function noteSlice(owner: Scope | undefined, from: number, to: number): void {
  const last = slices.at(-1);
  if (last && last.owner === owner) last.to = to;
  else if (!last || Math.floor(from) !== Math.floor(to)) slices.push({ to, owner });
}

/** The samples since `mark` that count against the watch, by site, and how many were taken in all. */
function sortSamples(watch: Watch, mark: Mark, until: number) {
  const sites = new Map<string, Map<HotPath, number>>();
  const counts = { all: 0, counted: 0, allowed: 0 };
  let path: HotPath | undefined;
  let slice = 0;
  for (const { time, node } of samples) {
    if (time < mark.time || time > until || node.callFrame.functionName === '(idle)') continue;
    path = hotPathOf(node) ?? path;
    if (path?.inCall) continue;
    counts.all++;
    while (slice < slices.length - 1 && slices[slice]!.to < time) slice++;
    if (!path || path.exempt || !watchesOf(slices[slice]?.owner).includes(watch)) continue;
    if (excused.some(([from, to]) => from <= time && time <= to)) continue;
    const { site, allowed } = verdictOf(path, watch.settings);
    if (allowed) counts.allowed++;
    if (!site) continue;
    counts.counted++;
    const paths = sites.get(site.siteKey) ?? new Map<HotPath, number>();
    sites.set(site.siteKey, paths.set(path, (paths.get(path) ?? 0) + 1));
  }
  return { sites, ...counts };
}

function check(watch: Watch, mark: Mark, end: Mark): void {
  const stallMs = watch.settings.stallMs!;
  const busyMs = Math.min(end.cpu - mark.cpu, end.time - mark.time);
  if (busyMs < stallMs || obstacle()) return;
  cutSlice();
  const stall = privately(() => {
    samples = samples.concat(takeSamples());
    profiledAt = now();
    const { sites, all, counted, allowed } = sortSamples(watch, mark, end.time);
    const ms = (busyMs * counted) / all;
    if (!(ms >= stallMs))
      return void ((busyMs * (counted + allowed)) / all >= stallMs && watch.tally.allowed++);
    const sizeOf = (paths: Map<HotPath, number>) => [...paths.values()].reduce((sum, count) => sum + count);
    const [hottest] = [...sites.values()].sort((a, b) => sizeOf(b) - sizeOf(a));
    return { ms, path: pinpoint(hottest!) };
  });
  const sighting = stall && sight(watch, stall.path);
  if (sighting) record(sighting, mark.time, stall.ms);
}

function beat(): void {
  const end = markNow();
  for (const [watch, mark] of marks) check(watch, mark, end);
  if (end.time - profiledAt > PROFILE_LIFE_MS) {
    unwatched(takeSamples);
    profiledAt = end.time;
  }
  forgetSegment();
  const next = markNow();
  for (const watch of marks.keys()) marks.set(watch, next);
}

function forgetSegment(): void {
  samples = [];
  slices = [];
  excused = [];
}

function startMeter(stallMs: number): void {
  unwatched(() => startProfiler(stallMs));
  const everyMs = Math.min(Math.max(stallMs / 10, 1), 20);
  if (!heartbeat || heartbeat.everyMs > everyMs) {
    clearInterval(heartbeat?.timer);
    heartbeat = { timer: setInterval(beat, everyMs).unref(), everyMs };
  }
  if (stopListening) return;
  stopListening = listenToSlices(noteSlice);
  let cpuAtCall = 0;
  callTime.begin = () => (cpuAtCall = cpuTime());
  callTime.end = () => (cpuInCalls += cpuTime() - cpuAtCall);
  callTime.excuse = (from, to) => excused.push([from, to]);
}

function stopMeter(): void {
  clearInterval(heartbeat?.timer);
  stopListening?.();
  heartbeat = stopListening = callTime.begin = callTime.end = callTime.excuse = undefined;
  forgetSegment();
  releaseProfiler();
}

/** Starts the profiler ahead of the first test, so that it knows the code that imports and hooks warm up. */
export function prepareForStalls({ stallMs, mode }: Settings): void {
  if (stallMs === undefined || mode === 'off' || obstacle()) return;
  unwatched(() => startProfiler(stallMs));
  if (marks.size === 0) releaseProfiler();
}

/** Looks for stalls from now on, if the settings ask for it. Calling it again starts the count afresh. */
export function watchStalls(watch: Watch, notice: (text: string) => void): void {
  const { stallMs } = watch.settings;
  if (stallMs === undefined) return;
  const reason = obstacle();
  if (reason) return notice(`stallMs is off: ${reason}.`);
  startMeter(stallMs);
  marks.set(watch, markNow());
}

/** Checks the time since the loop last turned, and stops looking. */
export function unwatchStalls(watch: Watch): void {
  const mark = marks.get(watch);
  if (!mark) return;
  check(watch, mark, markNow());
  marks.delete(watch);
  if (marks.size === 0) stopMeter();
}
