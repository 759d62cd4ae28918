// The program that follows the pulses of a run: `watchdog.cjs POST FOLDER [RUNNER_PID]` as a process or a thread, or
// required into the runner's main thread.
import fs from 'node:fs';
import path from 'node:path';
import { queuedMsOf } from '../support/thread-time';
import { endAsHost, endFromOutside, endRunner, endWorker, tellFromOutside } from './end-run';
import type { Hang, HostOptions } from './end-run';
import { threadOf } from './interrupt';
import { removeOnExit, type Post } from './location';
import { describeHang, tell } from './message';
import { statOf } from './process-stat';
import { isAlive, isStopped } from './processes';
import { isPulseFile, readPulse, type Pulse } from './pulse';
import { suspect } from './suspect';

export { exitRun } from './end-run';

const TICK_MS = 200;
/** A longer gap means that the watchdog was not running either: the run was stopped, or the machine asleep. */
const MAX_STEP_MS = 2 * TICK_MS;

interface Duty {
  runner: number;
  end(hang: Hang): Promise<void>;
  /** Says something while the run goes on. */
  tell?(hang: Hang, text: string): Promise<void>;
}

/** A worker thread cannot see that its process is being debugged. */
const hasDebugger = () =>
  process.features.inspector && process.getBuiltinModule('node:inspector').url() !== undefined;

/** Gives the function that counts the time until the next beat. */
function followStretch(file: string, first: Pulse, duty: Duty): (pulse: Pulse, ms: number) => Promise<void> {
  const { terms } = first;
  const thread = threadOf(duty.runner, file, first);
  const isNear = terms.pid === process.pid;
  const follow = suspect(first, {
    look: (withPlaces) => thread.send({ withPlaces }),
    isStopped: () => !isNear && isStopped(terms.pid),
    isLoud: !isNear,
  });
  let queuedMs: number | undefined;

  function runnableMs(ms: number): number {
    const before = queuedMs;
    queuedMs = queuedMsOf(terms.task);
    if (!isNear && /[Tt]/.test(statOf(terms.pid)?.state ?? '')) return 0;
    return ms - Math.max(queuedMs - (before ?? queuedMs), 0);
  }

  return async (pulse, ms) => {
    if (!isNear && !isAlive(terms.pid)) return fs.rmSync(file, { force: true });
    const verdict = follow(pulse, runnableMs(ms));
    if (!verdict || (isNear && hasDebugger()) || !thread.exists()) return;
    const hang = { pulse, thread, ...verdict };
    if (terms.action === 'end') return duty.end(hang);
    const text = describeHang(pulse, verdict.seen, terms.action);
    return duty.tell ? duty.tell(hang, text) : tell(terms, text);
  };
}

function patrol(folder: string, duty: Duty): NodeJS.Timeout {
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
      const key = `${pulse.beat}:${pulse.terms.file}`;
      const known = earlier.get(name);
      const isSame = known?.key === key;
      stretches.set(name, isSame ? known : { key, follow: followStretch(file, pulse, duty) });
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
  const [post, folder, runner] = process.argv.slice(2) as [Post, string, string];
  if (post === 'outside') watchFromOutside(folder, Number(runner));
  else patrol(folder, { runner: process.pid, end: post === 'runner' ? endRunner : endWorker });
}
