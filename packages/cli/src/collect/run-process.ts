import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type { RunEvent } from '../inject/events';
import { SIGNALS } from '../inject/signals';
import { createProgress } from './progress';
import { tailEvents } from './tail-events';

export interface Program {
  /** A package manager. Without one, Node itself runs. */
  manager?: string;
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface ProcessResult {
  /** The exit code, or the signal that ended it. */
  status: number | NodeJS.Signals;
  interrupted: boolean;
  events: RunEvent[];
  /** The end of what it printed. */
  output: string;
}

const KEPT_OUTPUT = 20_000;
const GRACE_MS = 3000;
const WINDOWS = process.platform === 'win32';

function start({ manager, args, ...rest }: Program) {
  const options = { ...rest, stdio: ['ignore', 'pipe', 'pipe'] as ['ignore', 'pipe', 'pipe'] };
  if (!manager) return spawn(process.execPath, args, options);
  // A group of its own, so that a signal can reach every process of the script.
  if (!WINDOWS) return spawn(manager, args, { ...options, detached: true });
  // Only a shell can start npm.cmd. The words are a script's name at most.
  return spawn([manager, ...args.map((arg) => `"${arg}"`)].join(' '), { ...options, shell: true });
}

function signalAll(child: ChildProcess, isGroup: boolean, signal: NodeJS.Signals): void {
  try {
    if (WINDOWS) spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f']);
    else if (isGroup) process.kill(-child.pid!, signal);
    child.kill(signal);
  } catch {
    // They have all ended.
  }
}

/** Runs a program to its end, and shows the progress that its runners append to the file of events. */
export async function runProcess(program: Program, eventsFile: string): Promise<ProcessResult> {
  const progress = createProgress();
  const events: RunEvent[] = [];
  const endEvents = tailEvents(eventsFile, (event) => {
    if (event.type === 'note') progress.note(event.text);
    else if (event.type === 'start') progress.start(event.files);
    else if (event.type === 'file') progress.advance();
    else events.push(event);
  });
  const child = start(program);
  const send = (signal: NodeJS.Signals) => signalAll(child, program.manager !== undefined, signal);
  let output = '';
  let interrupted = false;

  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-KEPT_OUTPUT)));
  }

  function interrupt(signal: NodeJS.Signals) {
    interrupted = true;
    send(signal);
    // A runner that is stuck in a blocking call cannot answer a signal that it listens for.
    setTimeout(() => send('SIGKILL'), GRACE_MS).unref();
  }
  for (const signal of SIGNALS) process.on(signal, interrupt);

  try {
    const closed = new Promise((resolve) => child.on('close', resolve));
    const status = await new Promise<ProcessResult['status']>((resolve, reject) => {
      child.on('error', reject).on('exit', (code, signal) => resolve(code ?? signal!));
    });
    // A process that a test left behind may hold the pipes open for ever.
    await Promise.race([closed, delay(GRACE_MS, undefined, { ref: false })]);
    return { status, interrupted, events, output: stripVTControlCharacters(output) };
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    for (const stream of child.stdio) stream?.destroy();
    endEvents();
    progress.end();
  }
}
