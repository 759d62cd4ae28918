// A test file's side of `hangMs`. It only keeps a pulse: a held thread can do nothing, so the watchdog is elsewhere.
import fs from 'node:fs';
import timers from 'node:timers';
import { EVENTS_ENV, RECORDS_ENV } from '../model/environment';
import type { Mode } from '../model/public-types';
import { clearInterval, setInterval } from '../support/builtins';
import { messageOf } from '../support/errors';
import { asOwnWork } from '../support/own-work';
import { realPath, relativeTo } from '../support/paths';
import { printOnce } from '../support/print';
import { obey, type WatchedFile } from './answer';
import { isDebugged, startsDebugged } from './debugger';
import { ANSWER_KEY, beatMsOf, openPulse, takeOrder } from './pulse';
import type { PulseWriter, Answer, PulseHeader } from './pulse';
import { createRunning, type Activity } from './running';
import { summonWatchdog } from './summon';
import { listenForSignal, takesSignal } from './take-signal';

export interface HangSettings {
  hangMs?: number;
  mode: Mode;
  collecting: boolean;
  root: string;
}

export interface Hangs {
  /** Call from the callback that goes on to run it, and again when its description changes. */
  begin(activity: Activity): void;
  finish(activity: Activity): void;
  /** The settings have changed. */
  update(): void;
  end(): void;
}

type Limit = Pick<PulseHeader, 'limitMs' | 'action'>;

const SCAN_NOTE_MS = 10_000;
// Tests replace these.
const { env, pid, platform } = process;
const eventsFile = env[EVENTS_ENV];
const { readlinkSync } = fs;
const { setImmediate } = timers;

/** The file that has this thread's pulse. */
let current: (WatchedFile & { write(): void; stop(): void }) | undefined;
let thread: ReturnType<typeof joinRun> | undefined;
let isUnderDebugger = false;

function limitOf({ hangMs, mode, collecting }: HangSettings): Limit | undefined {
  if (hangMs === undefined) return collecting ? { limitMs: SCAN_NOTE_MS, action: 'note' } : undefined;
  if (mode === 'off') return undefined;
  return { limitMs: hangMs, action: mode === 'warn' && !collecting ? 'warn' : 'end' };
}

function findTask(): string | undefined {
  try {
    return platform === 'linux' ? readlinkSync('/proc/thread-self') : undefined;
  } catch {
    return undefined;
  }
}

/** Once for each thread. An interruption may come after the file that it was meant for. */
function joinRun() {
  const { file, threadId, bySignal } = summonWatchdog();
  function claim(): ((entry?: unknown) => void) | undefined {
    const order = takeOrder(file);
    if (!order) return undefined;
    return (entry) => {
      try {
        obey(order, file, current, entry);
      } catch {
        // As on a full stack. It must not surface in the code that was interrupted.
      }
    };
  }
  function onChange(): void {
    isUnderDebugger = isDebugged();
    current?.write();
  }
  isUnderDebugger = startsDebugged();
  if (bySignal) listenForSignal({ claim, onChange });
  else Reflect.defineProperty(globalThis, Symbol.for(ANSWER_KEY), { value: () => claim()?.() });
  return { file, bySignal, header: { pid, threadId, task: findTask() } };
}

export function watchForHangs(testFile: string, getSettings: () => HangSettings): Hangs {
  current?.stop();
  const running = createRunning();
  let pulse: PulseWriter | undefined;
  let timer: NodeJS.Timeout | undefined;
  let beats = 0;
  let hasBegun = false;

  function write(answer?: Answer): void {
    if (!pulse) return;
    isUnderDebugger &&= isDebugged();
    try {
      pulse.write({
        beat: beats,
        activities: running.describeAll(),
        isWatched: hasBegun && !isUnderDebugger,
        takesSignal: thread!.bySignal && takesSignal(),
        answer,
      });
    } catch (error) {
      giveUp(error);
    }
  }

  function beat(): void {
    beats++;
    write();
  }

  function stop(): void {
    const closing = pulse;
    if (!closing) return;
    pulse = current = undefined;
    clearInterval(timer);
    running.leaveAll();
    try {
      asOwnWork(() => closing.close());
    } catch {
      // The run is over, and its folder is gone.
    }
  }

  function giveUp(error: unknown): void {
    stop();
    if (getSettings().hangMs !== undefined)
      printOnce(`loopguard: hangMs has no effect in this run: ${messageOf(error)}`);
  }

  function start(limit: Limit): void {
    const { root, collecting } = getSettings();
    thread ??= joinRun();
    pulse ??= openPulse(thread.file);
    pulse.setHeader({
      ...thread.header,
      ...limit,
      file: relativeTo(root, realPath(testFile)),
      eventsFile: collecting ? eventsFile : undefined,
      recordsFolder: env[RECORDS_ENV],
    });
    current = { running, beats: () => beats, report: write, write, stop };
    clearInterval(timer);
    timer = setInterval(beat, beatMsOf(limit.limitMs)).unref();
    beat();
  }

  return {
    begin(activity) {
      hasBegun = true;
      running.activities.add(activity);
      if (pulse && activity.concurrent) running.enter(activity);
      beat();
    },
    finish(activity) {
      if (running.activities.delete(activity)) beat();
    },
    update() {
      const limit = limitOf(getSettings());
      try {
        if (limit) asOwnWork(() => start(limit));
        else stop();
      } catch (error) {
        giveUp(error);
      }
    },
    end() {
      if (!pulse) return;
      running.activities.clear();
      running.leaveAll();
      beat();
      // A chain of promises that a test left running lets the runner come this far, and no further.
      setImmediate(stop).unref();
    },
  };
}
