// Runs first in each Node process below `loopguard run`, and in the child processes of tests under `loopguard scan`.
import fs from 'node:fs';
import path from 'node:path';
import { isMainThread, parentPort, threadId } from 'node:worker_threads';
import { startOfThisProcess } from '@loopguard/core/process-stat';
import { isEngineLoaded, loadEngine, RUN_HOOK_ENV, type JournalLine } from '@loopguard/core/worker';
import { followChildren, hideShim } from '../inject/follow-children';
import { HOOK_FILE } from '../inject/orders';
import { turnCachesOff } from '../inject/task-runners';
import type { RunEvent } from '../inject/events';
import { CUT_SHORT, EVENTS_FILE, journalName, JOURNALS, type WatchOrders } from './orders';
import { usesPermissionModel } from './permission-model';

// Taken now, before the program replaces them.
const { appendFileSync, existsSync, openSync, realpathSync, renameSync, writeSync } = fs;

/** Keeps this file's own calls from being findings. In a test worker, the functions above are wrapped already. */
const unwatched = <T>(work: () => T): T => (isEngineLoaded() ? loadEngine().withRealFs(work) : work());

/** Under `scan` these are guarded as tests. */
const TEST_WORKER = /[\\/](vitest|tinypool|jest-worker)[\\/](dist|build)[\\/]/;

function send({ scratch }: WatchOrders, event: RunEvent): void {
  try {
    appendFileSync(path.join(scratch, EVENTS_FILE), `${JSON.stringify(event)}\n`);
  } catch {
    // The command has ended.
  }
}

function openJournal({ scratch }: WatchOrders): (line: JournalLine) => void {
  const name = journalName(process.pid, startOfThisProcess(), threadId);
  const file = path.join(scratch, JOURNALS, name);
  const fd = openSync(file, 'a');
  return (line) => {
    const bytes = Buffer.from(`${JSON.stringify(line)}\n`);
    try {
      for (let written = 0; written < bytes.length;) written += writeSync(fd, bytes, written);
    } catch {
      // The disk may be full. Renaming the journal still works then, and tells the command that it is cut short.
      if (existsSync(file)) renameSync(file, file + CUT_SHORT);
    }
  };
}

function keepTaskRunnerFromCache(orders: WatchOrders): void {
  const [, program = ''] = process.argv;
  const taskRunner = existsSync(program) && turnCachesOff(realpathSync(program), process);
  if (taskRunner) send(orders, { type: 'task-runner', ...taskRunner });
}

function watchThisThread(orders: WatchOrders, isPreloading: boolean): void {
  const write = openJournal(orders);
  const engine = loadEngine();
  engine.watchServer({
    dir: orders.dir,
    updatesBaseline: orders.command === 'run --baseline',
    write: (line) => unwatched(() => write(line)),
    // Work that was moved to a thread holds no server's loop, even if it has the form of a request.
    counts: ({ isFromSocket, parent }) =>
      isMainThread || isFromSocket === true || parent !== undefined || engine.currentFile() !== undefined,
  });
  if (isPreloading) engine.nodeImports.watchProgram(false);
}

/** Without `isPreloading`, a runner or one of its workers has loaded the hook. */
export function start(orders: WatchOrders, isPreloading: boolean): void {
  // The thread of Node's module hooks has no port.
  if (!isMainThread && !parentPort) return;
  const { scratch, command } = orders;
  const hook = path.join(scratch, HOOK_FILE);
  const isScansRunner = command === 'scan' && !isPreloading;

  function leavesOut(commandLine: string, env: NodeJS.ProcessEnv): boolean {
    if (!existsSync(hook) || (isScansRunner && TEST_WORKER.test(commandLine))) return true;
    if (!usesPermissionModel(commandLine, env)) return false;
    send(orders, { type: 'unreached' });
    return true;
  }

  followChildren(scratch, (...child) => unwatched(() => leavesOut(...child)), { onlyAsync: isScansRunner });
  hideShim(scratch);
  if (isScansRunner) return;
  if (command !== 'scan' && isMainThread) {
    process.env[RUN_HOOK_ENV] = hook;
    keepTaskRunnerFromCache(orders);
  }
  watchThisThread(orders, isPreloading);
}
