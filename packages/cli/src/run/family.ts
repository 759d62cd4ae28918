// The processes that a command has started, those that it has left behind included.
import { spawnSync, type ChildProcess } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { isOfRun, listProcesses } from '@loopguard/core';
import type { WatchedProcess } from './journals';

const POLL_MS = 50;
/** Where `ps` has to tell, the start of a process is known only to the second. */
const SLACK = process.platform === 'linux' ? 0 : 300;

export interface Family {
  /** Looks for new members, while their parents are still there to show it. */
  update(): void;
  isAnyLeft(): boolean;
  signal(name: NodeJS.Signals): void;
}

function send(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has just ended, or it runs as another user.
  }
}

/**
 * A member is the command, a Node process that loaded the hook, one in the command's own process group if it has one,
 * or a child of a member. The time of its start tells it from a later process with its id.
 */
export function posixFamily(
  child: ChildProcess,
  watched: () => WatchedProcess[],
  hasOwnGroup: boolean,
): Family {
  const known = new Map<number, number>();

  function members(): number[] {
    for (const { pid, started } of watched()) if (!known.has(pid)) known.set(pid, started);
    const all = listProcesses().filter(({ state }) => state !== 'Z');
    const isRunning = child.exitCode === null && child.signalCode === null;
    const found = new Set(
      all.filter(
        ({ pid, group, started }) =>
          (isRunning && pid === child.pid) ||
          (hasOwnGroup && group === child.pid) ||
          Math.abs(started - (known.get(pid) ?? Infinity)) <= SLACK,
      ),
    );
    for (const { pid, started } of found) {
      known.set(pid, started);
      for (const each of all) if (each.parent === pid) found.add(each);
    }
    return [...found].map(({ pid }) => pid);
  }

  return {
    update: () => void members(),
    isAnyLeft: () => members().length > 0,
    signal: (name) => members().forEach((pid) => send(pid, name)),
  };
}

/** Windows has no signals to pass on: a process can only be ended. One that holds its journal open is a member. */
export function windowsFamily(child: ChildProcess, watched: () => WatchedProcess[]): Family {
  const members = () => [
    ...(child.exitCode === null && child.signalCode === null ? [child.pid!] : []),
    ...watched().flatMap((each) => (isOfRun({ ...each, runner: process.pid }) ? each.pid : [])),
  ];
  return {
    update() {},
    isAnyLeft: () => members().length > 0,
    signal() {
      for (const pid of members()) {
        const { status } = spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
        if (status !== 0 && members().includes(pid)) send(pid, 'SIGKILL');
      }
    },
  };
}

/** Gives whether they all ended in that time. */
export async function waitForEnd(family: Family, ms: number): Promise<boolean> {
  for (const until = performance.now() + ms; family.isAnyLeft(); await delay(POLL_MS))
    if (performance.now() > until) return false;
  return true;
}
