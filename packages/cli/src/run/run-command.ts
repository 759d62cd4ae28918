// Runs the user's command as if nothing stood between it and the shell, and leaves none of its processes behind.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { constants } from 'node:os';
import { messageOf, quote, UsageError } from '@loopguard/core';
import { posixFamily, waitForEnd, windowsFamily, type Family } from './family';
import { createGroupProbe, killGroupIfKilled } from './group-signals';
import type { WatchedProcess } from './journals';
import { cmdArguments, findBatchFile } from './windows-command';

const WINDOWS = process.platform === 'win32';
/** SIGUSR1 is left out, since Node keeps it for its inspector. */
const SIGNALS: NodeJS.Signals[] = WINDOWS
  ? ['SIGINT', 'SIGBREAK', 'SIGHUP']
  : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];
/** How long a process gets to end by itself. */
const GRACE_MS = 3000;
const UPDATE_MS = process.platform === 'linux' ? 500 : 2000;

export interface CommandEnd {
  /** As a shell gives it: 128 and the number of a signal that ended the command. */
  exitCode: number;
  /** Processes outlived the command, and had to be ended. */
  leftProcesses: boolean;
}

function hasTerminal(): boolean {
  try {
    fs.closeSync(fs.openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

function start([program, ...args]: string[], env: NodeJS.ProcessEnv, detached: boolean): ChildProcess {
  const options = { env, detached, stdio: 'inherit' } as const;
  const batchFile = WINDOWS && findBatchFile(program!, process.env);
  if (!batchFile) return spawn(program!, args, options);
  const shell = process.env.ComSpec ?? 'cmd.exe';
  return spawn(shell, cmdArguments(batchFile, args), { ...options, windowsVerbatimArguments: true });
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such program. Give a shell its line in quotes: sh -c "..."',
  EACCES: 'it is not a program that this user may run',
};

function cannotStart(program: string, error: unknown): UsageError {
  const code = (error as NodeJS.ErrnoException).code ?? '';
  const cause = code === 'ENOENT' && !/[\s=]/.test(program) ? 'there is no such program' : CAUSES[code];
  return new UsageError(`cannot start ${quote(program)}: ${cause ?? messageOf(error)}.`);
}

/** Gives whether any process had to be ended. After a signal, the others may already be cleaning up. */
async function endRest(family: Family, wasSignalled: boolean): Promise<boolean> {
  if (await waitForEnd(family, wasSignalled ? GRACE_MS : 0)) return false;
  family.signal('SIGTERM');
  if (await waitForEnd(family, GRACE_MS)) return true;
  family.signal('SIGKILL');
  await waitForEnd(family, GRACE_MS);
  return true;
}

/** `watched` lists the Node processes that have loaded the hook, which are ended even if they have lost their parent. */
export async function runCommand(
  words: string[],
  env: NodeJS.ProcessEnv,
  watched: () => WatchedProcess[] = () => [],
): Promise<CommandEnd> {
  // A group of its own holds even a process whose parent has ended, but would take the terminal away from the command.
  const hasOwnGroup = !WINDOWS && !hasTerminal();
  const probe = WINDOWS || hasOwnGroup ? undefined : createGroupProbe();
  let family: Family | undefined;
  let callOffKill: (() => Promise<unknown>) | undefined;
  let wasSignalled = false;

  async function passOn(signal: NodeJS.Signals): Promise<void> {
    wasSignalled = true;
    // On Windows these come from the console, which gives them to all its processes.
    if (!WINDOWS && !(await probe?.wasGroupSignalled())) family?.signal(signal);
  }
  const onSignal = (signal: NodeJS.Signals) => void passOn(signal);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  const updates = setInterval(() => family?.update(), UPDATE_MS);

  try {
    let child: ChildProcess;
    try {
      child = start(words, env, hasOwnGroup);
      await once(child, 'spawn');
    } catch (error) {
      throw cannotStart(words[0]!, error);
    }
    family = WINDOWS ? windowsFamily(child, watched) : posixFamily(child, watched, hasOwnGroup);
    if (hasOwnGroup) callOffKill = killGroupIfKilled(child.pid!);
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    const leftProcesses = await endRest(family, wasSignalled);
    return { exitCode: code ?? 128 + constants.signals[signal], leftProcesses };
  } finally {
    clearInterval(updates);
    probe?.close();
    await callOffKill?.();
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
