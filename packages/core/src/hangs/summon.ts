// Finds this thread's watchdog. Where the runner hosts none, the first thread that needs one starts it.
import fs from 'node:fs';
import path from 'node:path';
import { RECORDS_ENV } from '../model/environment';
import { printOnce } from '../support/print';
import { removeIfKilled } from '../support/remove-if-killed';
import { HANGS_ENV, removeOnExit, watchdogFile, type WatchdogPlace } from './location';
import { statOf } from './process-stat';
import { pulseFile } from './pulse';

const { lstatSync, mkdirSync, mkdtempSync } = fs;
const getBuiltinModule = process.getBuiltinModule.bind(process);
const { pid, ppid, execPath, platform } = process;
const hosted = process.env[HANGS_ENV];

/** Only a pool's own child may take its parent for the runner. Any other parent is a stranger. */
const isChildOf = (pool: RegExp) => process.send !== undefined && pool.test(process.argv[1] ?? '');
const isVitestChild = isChildOf(/[/\\](tinypool[/\\]dist|vitest[/\\]dist[/\\]workers)[/\\]/);
const isJestChild = isChildOf(/[/\\]jest-worker[/\\]build[/\\]/);

const complain = (error: Error) => printOnce(`loopguard: hangMs has no effect in this run: ${error.message}`);
const inTemp = (name: string) => path.join(getBuiltinModule('node:os').tmpdir(), `loopguard-hangs-${name}`);

/** A process that runs many files can afford a thread of its own. */
function startThread(place: WatchdogPlace): string {
  // Jest may kill a worker. The reporter's folder is removed all the same.
  const records = place === 'worker' && process.env[RECORDS_ENV];
  const folder = mkdtempSync(records ? path.join(records, 'pulses-') : inTemp(''));
  removeOnExit(folder);
  if (!records) removeIfKilled(folder);
  const { Worker } = getBuiltinModule('node:worker_threads');
  new Worker(watchdogFile(), { argv: [place, folder], execArgv: [], env: {} }).on('error', complain).unref();
  return folder;
}

/** A thread of this thread would end with it. The main one is free, and lasts. */
function startInMainThread(folder: string): void {
  const file = JSON.stringify(watchdogFile());
  const watchdog = `process.getBuiltinModule('node:module').createRequire(${file})(${file})`;
  const session = new (getBuiltinModule('node:inspector').Session)();
  session.connectToMainThread();
  session.post('Runtime.evaluate', { expression: `${watchdog}.watchFromInside(${JSON.stringify(folder)})` });
  session.disconnect();
}

/** It outlives this worker, and ends with the runner. */
function startProcess(folder: string): void {
  const args = [watchdogFile(), 'outside' satisfies WatchdogPlace, folder, String(ppid)];
  getBuiltinModule('node:child_process')
    .spawn(execPath, args, {
      // Windows would end it with its parent.
      detached: platform === 'win32',
      stdio: 'ignore',
      windowsHide: true,
      cwd: path.dirname(folder),
      env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' },
    })
    .on('error', complain)
    .unref();
}

function makeFolder(folder: string): boolean {
  try {
    mkdirSync(folder, 0o700);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

/** The folder that all workers of a runner use. Whoever makes it starts the watchdog. */
function share(runner: number, start: (folder: string) => void): string {
  if (hosted?.startsWith(`${runner}:`)) return hosted.slice(hosted.indexOf(':') + 1);
  // In a container, each run has the same process id.
  const folder = inTemp(`${runner}-${statOf(runner)?.started ?? 0}`);
  const isNew = makeFolder(folder);
  const stats = lstatSync(folder);
  if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid))
    throw new Error(`${folder} belongs to somebody else.`);
  if (isNew) start(folder);
  return folder;
}

/** Gives the file for this thread's pulse, and whether the watchdog is in another process. */
export function summonWatchdog(): { file: string; threadId: number; bySignal: boolean } {
  const { isMainThread, threadId } = getBuiltinModule('node:worker_threads');
  const bySignal = isMainThread && isVitestChild;
  let folder;
  if (bySignal) folder = share(ppid, startProcess);
  else if (isMainThread) folder = startThread(isJestChild ? 'worker' : 'runner');
  else folder = share(pid, startInMainThread);
  return { file: pulseFile(folder, pid, threadId), threadId, bySignal };
}
