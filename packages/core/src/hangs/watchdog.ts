// The program that follows the pulses of a run: `watchdog.cjs PLACE FOLDER [RUNNER_PID]` as a process or a thread, or
// required into the runner's main thread.
import fs from 'node:fs';
import path from 'node:path';
import { queuedMsOf } from '../support/thread-time';
import { endAsHost, endFromOutside, endRunner, endWorker, tellFromOutside } from './end-run';
import type { Hang, HostOptions } from './end-run';
import { threadOf } from './interrupt';
import { removeOnExit, type WatchdogPlace } from './location';
import { describeHang, tell } from './message';
import { statOf } from './process-stat';
import { isAlive, isStopped } from './processes';
import { isPulseFile, readPulse, type Pulse } from './pulse';
import { suspect } from './suspect';

export { exitRun } from './end-run';

const TICK_MS = 200;
/** A longer gap means that the watchdog was not running either: the run was stopped, or the machine asleep. */
const MAX_STEP_MS = 2 * TICK_MS;

interface WatchdogRole {
  runner: number;
  end(hang: Hang): Promise<void>;
  /** Says something while the run goes on. */
  tell?(hang: Hang, text: string): Promise<void>;
}

/** A worker thread cannot see that its process is being debugged. */
const hasDebugger = () =>
  process.features.inspector && process.getBuiltinModule('node:inspector').url() !== undefined;

/** Gives the function that counts the time until the next beat. */
function followStretch(
  file: string,
  first: Pulse,
  role: WatchdogRole,
): (pulse: Pulse, ms: number) => Promise<void> {
  const { header } = first;
  const thread = threadOf(role.runner, file, first);
  const isNear = header.pid === process.pid;
  const follow = suspect(first, {
    look: (withPlaces) => thread.send({ withPlaces }),
    isStopped: () => !isNear && isStopped(header.pid),
    lookLeavesTrace: !isNear,
  });
  let queuedMs: number | undefined;

  function runnableMs(ms: number): number {
    const before = queuedMs;
    queuedMs = queuedMsOf(header.task);
    if (!isNear && /[Tt]/.test(statOf(header.pid)?.state ?? '')) return 0;
    return ms - Math.max(queuedMs - (before ?? queuedMs), 0);
  }

  return async (pulse, ms) => {
    if (!isNear && !isAlive(header.pid)) return fs.rmSync(file, { force: true });
    const verdict = follow(pulse, runnableMs(ms));
    if (!verdict || (isNear && hasDebugger()) || !thread.exists()) return;
    const hang = { pulse, thread, ...verdict };
    if (header.action === 'end') return role.end(hang);
    const text = describeHang(pulse, verdict.seen, header.action);
    return role.tell ? role.tell(hang, text) : tell(header, text);
  };
}

function patrol(folder: string, role: WatchdogRole): NodeJS.Timeout {
  let stretches = new Map<string, { key: string; follow: ReturnType<typeof followStretch> }>();
  let last = performance.now();

  function tick(): void {
    const time = performance.now();
    const ms = Math.min(time - last, MAX_STEP_MS);
    last = time;
    const earlier = stretches;
    stretches = new Map();
    for (const name of fs.readdirSync(folder).filter(isPulseFile)) {
      const file = path.join(folder, name);
      const pulse = readPulse(file);
      if (!pulse?.isWatched) continue;
      const key = `${pulse.beat}:${pulse.header.file}`;
      const known = earlier.get(name);
      const isSame = known?.key === key;
      stretches.set(name, isSame ? known : { key, follow: followStretch(file, pulse, role) });
      // Trouble of the watchdog's own must not fail a run. The next tick starts afresh.
      if (isSame) known.follow(pulse, ms).catch(() => stretches.delete(name));
    }
  }

  return setInterval(() => {
    try {
      tick();
    } catch {
      // The run is over, and its folder is gone.
    }
  }, TICK_MS);
}

export function watchAsHost(folder: string, options: HostOptions): void {
  patrol(folder, { runner: process.pid, end: (hang) => endAsHost(hang, options) }).unref();
}

/** For worker threads whose runner hosts no watchdog. */
export function watchFromInside(folder: string): void {
  removeOnExit(folder);
  watchAsHost(folder, {});
}

function watchFromOutside(folder: string, runner: number): void {
  removeOnExit(folder);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit());
  setInterval(() => isAlive(runner) || process.exit(), TICK_MS / 2);
  patrol(folder, { runner, end: endFromOutside, tell: tellFromOutside });
}

if (require.main === module) {
  const [place, folder, runner] = process.argv.slice(2) as [WatchdogPlace, string, string];
  if (place === 'outside') watchFromOutside(folder, Number(runner));
  else patrol(folder, { runner: process.pid, end: place === 'runner' ? endRunner : endWorker });
}
