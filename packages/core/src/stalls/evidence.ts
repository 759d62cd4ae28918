// How much of a held loop each sample stands for. No sample ever stands for more than the time around it.
import type { ThreadTime } from '../support/thread-time';
import type { Owner } from './owners';
import type { Sample } from './profile-reader';

/** A moment at which the loop turned. */
export interface Mark extends ThreadTime {
  time: number;
}

export interface Evidence extends Sample {
  ms: number;
  owner: Owner;
}

/** Each sample wakes a sleeping thread, and none wakes a stopped one. On a busy machine samples come late. */
const asleepAtMost = (from: Mark, to: Mark, intervalMs: number) =>
  to.turns === undefined ? Infinity : 4 * intervalMs * (to.turns - from.turns!);

/** The most that the loop can have been held by code that is not excused. */
export function heldAtMost(from: Mark, to: Mark, owners: Owner[], intervalMs: number): number {
  let ms = 0;
  owners.forEach(({ from: start, isExcused }, index) => {
    const end = Math.min(owners[index + 1]?.from ?? Infinity, to.time);
    if (!isExcused) ms += Math.max(end - Math.max(start, from.time), 0);
  });
  const scheduledMs = to.time - from.time - ((to.queuedMs ?? 0) - (from.queuedMs ?? 0));
  return Math.min(ms, scheduledMs, to.cpuMs - from.cpuMs + asleepAtMost(from, to, intervalMs));
}

/**
 * The time that the thread slept in a call. `unsampledMs` went by with no sample, as when the process is stopped.
 * A little is left out, since a virtual machine loses time in ways that nothing tells from sleep.
 */
function asleepMs(from: Mark, to: Mark, unsampledMs: number, intervalMs: number): number {
  const [wallMs, cpuMs] = [to.time - from.time, to.cpuMs - from.cpuMs];
  const restMs = wallMs - cpuMs - unsampledMs;
  // Where the system does not tell the wait for a core, only a thread that hardly ran is taken to have slept.
  if (to.queuedMs === undefined) return cpuMs < wallMs / 10 ? restMs : 0;
  const ms = Math.min(restMs - (to.queuedMs - from.queuedMs!), asleepAtMost(from, to, intervalMs));
  return ms > Math.max(cpuMs / 4, 2 * intervalMs) ? ms : 0;
}

/** The samples between two marks that nothing excuses, each with its owner and its time. */
export function evidenceOf(
  from: Mark,
  to: Mark,
  all: Sample[],
  owners: Owner[],
  intervalMs: number,
): Evidence[] {
  const samples = all.filter(({ time }) => from.time < time && time <= to.time);
  const gaps = samples.map(({ time }, index) => time - (samples[index - 1]?.time ?? from.time));
  const usualMs = gaps.toSorted((a, b) => a - b)[gaps.length >> 1] ?? 0;
  const longestMs = Math.min(Math.max(intervalMs + 5, 2 * usualMs), 4 * intervalMs + 10);
  let [sampledMs, unsampledMs, at] = [0, to.time - (samples.at(-1)?.time ?? from.time), 0];
  const evidence: Evidence[] = [];
  samples.forEach((sample, index) => {
    const ms = gaps[index]! > longestMs ? Math.min(usualMs, longestMs) : gaps[index]!;
    unsampledMs += gaps[index]! - ms;
    while (at + 1 < owners.length && owners[at + 1]!.from <= sample.time) at++;
    const owner = owners[at]!;
    if (sample.node.callFrame.functionName === '(idle)') return void (unsampledMs += ms);
    // Where the wait for a core is unknown, excused time is left out: its sleep would pass for such a wait.
    if (!owner.isExcused || to.queuedMs !== undefined) sampledMs += ms;
    if (!owner.isExcused) evidence.push({ ...sample, ms, owner });
  });
  const heldMs = to.cpuMs - from.cpuMs + asleepMs(from, to, unsampledMs, intervalMs);
  // Samples go on while the thread waits for a core.
  const share = Math.min(heldMs / sampledMs, 1);
  for (const each of evidence) each.ms *= share;
  return evidence;
}
