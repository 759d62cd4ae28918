import { spawn } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { EVENTS_ENV } from '@loopguard/core';
import type { Failure } from '../inject/events';
import { SIGNALS } from '../inject/signals';
import { createProgress } from './progress';
import { tailEvents } from './tail-events';

export interface Outcome {
  /** The exit code, or the signal that ended the runner. */
  status: number | NodeJS.Signals;
  interrupted: boolean;
  failures: Failure[];
  /** The end of what the runner printed. */
  output: string;
}

const KEPT_OUTPUT = 20_000;
const GRACE_MS = 3000;

/** Runs Node with these arguments to its end, and shows the progress that it reports. */
export async function runDriver(args: string[], cwd: string, env: NodeJS.ProcessEnv): Promise<Outcome> {
  const child = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const progress = createProgress();
  const failures: Failure[] = [];
  let output = '';
  let interrupted = false;

  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-KEPT_OUTPUT)));
  }
  const endEvents = tailEvents(env[EVENTS_ENV]!, (event) => {
    if (event.type === 'note') progress.note(event.text);
    if (event.type === 'start') progress.start(event.files);
    if (event.type === 'file') progress.advance();
    if (event.type === 'failure')
      failures.push({ ...event, message: stripVTControlCharacters(event.message) });
  });

  function interrupt(signal: NodeJS.Signals) {
    interrupted = true;
    child.kill(signal);
    // A runner that is stuck in a blocking call cannot answer a signal that it listens for.
    setTimeout(() => child.kill('SIGKILL'), GRACE_MS).unref();
  }
  for (const signal of SIGNALS) process.on(signal, interrupt);

  try {
    const closed = new Promise((resolve) => child.on('close', resolve));
    const status = await new Promise<Outcome['status']>((resolve, reject) => {
      child.on('error', reject).on('exit', (code, signal) => resolve(code ?? signal!));
    });
    // A process that a test left behind may hold the pipes open for ever.
    await Promise.race([closed, delay(GRACE_MS, undefined, { ref: false })]);
    return { status, interrupted, failures, output: stripVTControlCharacters(output) };
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    for (const stream of child.stdio) stream?.destroy();
    endEvents();
    progress.end();
  }
}
