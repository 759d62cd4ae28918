// The processes of a run. Nothing else here sends a signal, and this only to a runner's children and what descends
// from them. Windows has no list of those, but there Node's children end with their parent.
import fs from 'node:fs';
import os from 'node:os';
import { statOf, type Stat } from './process-stat';

const { platform } = process;
/** libuv's UV_FS_O_EXLOCK, which `fs.constants` lacks. */
const EXCLUSIVE = 0x10000000;

/** `ps` gives an age in whole seconds, as `[[days-]hours:]minutes:seconds`. This errs towards older. */
function startOf(age: string): number {
  const parts = age.split(/[-:]/).reverse();
  const seconds = [1, 60, 3600, 86_400].reduce((sum, unit, at) => sum + unit * Number(parts[at] ?? 0), 0);
  return (os.uptime() - seconds - 1) * 100;
}

function askPs(...selection: string[]): Stat[] {
  const args = [
    ...selection,
    ...['pid=', 'ppid=', 'pgid=', 'state=', 'etime='].flatMap((name) => ['-o', name]),
  ];
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { stdout, pid: own } = spawnSync('/bin/ps', args, { encoding: 'utf8' });
  return Array.from(
    (stdout ?? '').matchAll(/(\d+) +(\d+) +(\d+) +(\S)\S* +(\S+)/g),
    ([, pid, parent, group, state, age]) => ({
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      state: state!,
      started: startOf(age!),
    }),
  ).filter(({ pid }) => pid !== own);
}

function describe(pid: number): Stat | undefined {
  if (platform === 'win32') return undefined;
  return platform === 'linux' ? statOf(pid) : askPs('-p', String(pid))[0];
}

export function listProcesses(): Stat[] {
  if (platform === 'win32') return [];
  if (platform !== 'linux') return askPs('-A');
  return fs.readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) && statOf(Number(name))) || []);
}

/** Gives whether the process was there. */
function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    // Other numbers stand for whole groups.
    return pid > 0 && process.kill(pid, name);
  } catch {
    return false;
  }
}

/** One that has ended keeps its id until its parent collects it. */
export const isAlive = (pid: number): boolean => signal(pid, 0) && statOf(pid)?.state !== 'Z';

/** By a signal or a native debugger. */
export const isStopped = (pid: number): boolean => /[Tt]/.test(describe(pid)?.state ?? '');

/** A process that says it is a runner's worker, and the file in which it says so. */
export interface Member {
  runner: number;
  pid: number;
  file: string;
}

/** The id of a worker that has ended may be a stranger's by now. On Windows the proof is that it holds its file open. */
export function isOfRun({ runner, pid, file }: Member): boolean {
  if (platform !== 'win32') return describe(pid)?.parent === runner;
  try {
    fs.closeSync(fs.openSync(file, fs.constants.O_RDONLY | EXCLUSIVE));
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EBUSY';
  }
}

/** SIGUSR1, or what Windows has for it. */
export function signalWorker(worker: Member): void {
  if (!isOfRun(worker)) return;
  if (platform !== 'win32') return void signal(worker.pid, 'SIGUSR1');
  (process as unknown as { _debugProcess(pid: number): void })._debugProcess(worker.pid);
}

/** Each is stopped first, so that it starts nothing new and orphans nothing. */
function killBelow(root: number, startedAfter = -Infinity): void {
  const family = new Set([root]);
  const isNew = ({ pid, parent, started }: Stat) =>
    family.has(parent) && !family.has(pid) && pid !== process.pid && started > startedAfter;
  // A root that keeps starting processes must not keep this going.
  for (let round = 0, found; round < 50 && (found = listProcesses().filter(isNew)).length > 0; round++) {
    for (const { pid } of found) if (signal(pid, 'SIGSTOP')) family.add(pid);
  }
  family.delete(root);
  for (const pid of family) signal(pid, 'SIGKILL');
}

/** Spares what the shell started before it became Node, as in `jest 2> >(tee log)` and `server & exec jest`. */
export function killOwnChildren(): void {
  killBelow(process.pid, (os.uptime() - process.uptime() + 0.03) * 100);
}

export function killChildren(worker: Member): void {
  if (isOfRun(worker)) killBelow(worker.pid);
}

export function killWorker(worker: Member): void {
  if (!isOfRun(worker)) return;
  signal(worker.pid, 'SIGSTOP');
  killBelow(worker.pid);
  signal(worker.pid, 'SIGKILL');
}

export const killSelf = (): void => void signal(process.pid, 'SIGKILL');
