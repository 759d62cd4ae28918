// Ends a run that has a hang. A held thread cannot be set free: stopping its script leaves Node's state corrupt.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { removeFolder } from '../support/temp-folder';
import type { Thread } from './interrupt';
import { HANG_MARKER } from './location';
import { describeHang, tell, tellCommand } from './message';
import { killChildren, killOwnChildren, killSelf, killWorker } from './processes';
import type { Pulse, Answer } from './pulse';

export interface HostOptions {
  /** The runner is in watch mode, and lives on. */
  isWatching?: boolean;
  /** Has the runner wind the run down by itself, with its reports and its teardown. */
  cancel?: () => unknown;
}

export interface Hang {
  pulse: Pulse;
  thread: Thread;
  /** Absent if the thread does not answer. */
  seen?: Answer;
}

const WIND_DOWN_MS = 10_000;

/** A thread that waits for a child process is freed by the child's end, and then tells where it is. */
async function reach({ thread, seen }: Hang): Promise<Answer | undefined> {
  if (seen) return seen;
  const answer = thread.ask({ withPlaces: true, next: 'stay' });
  if (thread.pid === process.pid) killOwnChildren();
  else killChildren(thread);
  return answer;
}

/** The last words come last: a runner's own exit handlers erase lines of the terminal. */
function failOnExit(lastWords?: () => void): void {
  let isDone = false;
  function finish(): void {
    if (isDone) return;
    isDone = true;
    killOwnChildren();
    lastWords?.();
    process.exitCode = 1;
  }
  process.once('exit', finish);
  // Vitest 3 exits from within its own handler, so that later ones never run.
  const holder = process as unknown as { reallyExit: (code: number) => void };
  const { reallyExit } = holder;
  holder.reallyExit = () => {
    finish();
    reallyExit.call(process, 1);
  };
}

export function exitRun(lastWords?: () => void): void {
  failOnExit(lastWords);
  process.exit(1);
}

/** A thread in a native call keeps its process from exiting. */
function killOwnProcess({ thread }: Hang): void {
  killOwnChildren();
  removeFolder(path.dirname(thread.file));
  killSelf();
}

/** From the runner's main thread. */
export async function endAsHost(hang: Hang, { isWatching, cancel }: HostOptions): Promise<void> {
  const { pulse, thread } = hang;
  const isNear = thread.pid === process.pid;
  const seen = await reach(hang);
  const isStuck = isNear && !seen;
  const say = () => tell(pulse.header, describeHang(pulse, seen, isWatching && !isStuck ? 'worker' : 'run'));
  if (isStuck) {
    say();
    return killOwnProcess(hang);
  }
  if (isWatching) say();
  else if (cancel) {
    failOnExit(say);
    setTimeout(() => process.exit(1), WIND_DOWN_MS).unref();
    cancel();
  } else exitRun(say);
  if (isNear) thread.send({ next: 'exit' });
  else killWorker(thread);
}

/** From a thread beside the runner's main thread, which is the one that is held. */
export async function endRunner(hang: Hang): Promise<void> {
  const { pulse, thread } = hang;
  const seen = await reach(hang);
  if (seen) await thread.ask({ next: 'stay' });
  killOwnChildren();
  tell(pulse.header, describeHang(pulse, seen, 'run'));
  if (seen) {
    thread.send({ next: 'exit' });
    await delay(WIND_DOWN_MS);
  }
  killOwnProcess(hang);
}

/** From a thread of a Jest worker. Jest would run the file again after an exit code, but not after a signal. */
export async function endWorker(hang: Hang): Promise<void> {
  const { pulse } = hang;
  const { recordsFolder } = pulse.header;
  tell(pulse.header, describeHang(pulse, await reach(hang), 'worker'));
  try {
    if (recordsFolder) fs.writeFileSync(path.join(recordsFolder, HANG_MARKER), '');
  } finally {
    killOwnProcess(hang);
  }
}

/** A watchdog in its own process has no stderr, but the runner passes on what its worker writes. */
export async function tellFromOutside(
  { pulse, thread, seen }: Hang,
  text: string,
  next?: 'stay',
): Promise<void> {
  if (tellCommand(pulse.header, text) || (seen && (await thread.ask({ print: `\n${text}`, next })))) return;
  for (const output of [`/proc/${thread.runner}/fd/2`, '/dev/tty']) {
    try {
      return fs.appendFileSync(output, `\n${text}\n`);
    } catch {
      // Not on this system, or a socket, which cannot be opened.
    }
  }
}

/** From a process of its own. It leaves the runner alone, which fails the file and goes on. */
export async function endFromOutside(hang: Hang): Promise<void> {
  const seen = await reach(hang);
  await tellFromOutside({ ...hang, seen }, describeHang(hang.pulse, seen, 'worker'), 'stay');
  // The runner stops reading from a worker that has ended.
  await delay(200);
  killWorker(hang.thread);
}
