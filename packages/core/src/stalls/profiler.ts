// V8's CPU profiler, through an in-process session that opens no port. Asking for stacks from another thread would
// cost less, but such a request is answered only after a native call returns, and so would blame the next line.
import { AsyncResource } from 'node:async_hooks';
import type Inspector from 'node:inspector';
import { clearTimeout, now, setTimeout } from '../support/builtins';
import { notices } from '../support/notices';
import { nodeFlags } from '../support/node-flags';
import { sampling } from '../support/sampling';
import { createSignal } from '../support/signal';
import { createProfileReader, type Sample } from './profile-reader';

export type { Sample };

/** Node's typings leave `console` out. */
type Api = typeof Inspector & { console: Pick<Console, 'profile' | 'profileEnd'> };

const IDLE_STOP_MS = 60_000;
/** Where each new profile costs a restart, one lasts at least this long. */
const SLOW_PROFILE_LIFE_MS = 10_000;
/** A timer keeps its asynchronous context alive. One made in a test would keep the test's whole sandbox. */
const outsideTests = new AsyncResource('loopguard');

const titleOf = (serial: number) => `loopguard ${serial}`;

function loadInspector(): Api | undefined {
  try {
    return process.getBuiltinModule('node:inspector');
  } catch {
    return undefined;
  }
}

/** With this flag, Node 20 now and then deadlocks when it loads cached code during a profile. 22 may share the fault. */
const mayDeadlock =
  /--interpreted[-_]frames[-_]native[-_]stack/.test(nodeFlags) && parseInt(process.versions.node) < 24;

/** Why there can be no profile, if there cannot. */
export function obstacle(): string | undefined {
  if (mayDeadlock) return "V8's profiler can hang under --interpreted-frames-native-stack before Node 24";
  const api = loadInspector();
  if (!api) return 'this Node has no inspector';
  if (process.permission && !process.permission.has('inspector'))
    return "Node's permission model forbids the inspector, and so the profiler";
  return api.url() ? 'a debugger may be attached, and time at a breakpoint is no stall' : undefined;
}

/** One way to cut the profiler's running time into profiles. */
interface Recorder {
  /** Gives the profile so far, and when it ended. The next one has begun by then. */
  next(): { profile: Inspector.Profiler.Profile | undefined; endedAt: number };
  stop(): void;
}

/** Starting the profiler takes a tenth of a second, but no time while another `console.profile()` is open. */
function recordOverlapping(api: Api, session: Inspector.Session): Recorder {
  let serial = 0;
  let finished: Inspector.Profiler.Profile | undefined;
  session.on('Profiler.consoleProfileFinished', ({ params }) => {
    if (params.title?.startsWith('loopguard ')) finished = params.profile;
  });
  api.console.profile(titleOf(serial));
  return {
    next() {
      api.console.profile(titleOf(++serial));
      const endedAt = now();
      api.console.profileEnd(titleOf(serial - 1));
      const profile = finished;
      finished = undefined;
      return { profile, endedAt };
    },
    stop: () => api.console.profileEnd(titleOf(serial)),
  };
}

/** Restarts the profiler for each profile. That is slower, but no other inspector session is told of it. */
function recordInTurn(_: Api, session: Inspector.Session): Recorder {
  session.post('Profiler.start');
  return {
    next() {
      let profile: Inspector.Profiler.Profile | undefined;
      const endedAt = now();
      session.post('Profiler.stop', (_error, result) => (profile = result?.profile));
      session.post('Profiler.start');
      return { profile, endedAt };
    },
    stop: () => session.post('Profiler.stop'),
  };
}

/** With these, Node has an inspector session of its own, which prints each `console.profile()` to stderr. */
const hasNodesOwnSession =
  Boolean(process.env.NODE_V8_COVERAGE) || /--(cpu-prof|experimental-test-coverage)\b/.test(nodeFlags);

/** A process that signals itself, even with SIGSTOP, prepares to exit. `console.profile()` gives nothing after that. */
const PROFILE_LOST =
  'a profile was lost, as happens when a process sends itself a signal, so one stall may have gone unseen.';

function createProfiler() {
  let active:
    { session: Inspector.Session; recorder: Recorder; intervalMs: number; takenAt: number } | undefined;
  let stopTimer: NodeJS.Timeout | undefined;
  const reader = createProfileReader();
  const taken = createSignal<[samples: Sample[]]>();

  function stop(): void {
    active?.recorder.stop();
    active?.session.disconnect();
    active = undefined;
    sampling.isOn = false;
  }

  return {
    /**
     * Gives the time between samples. A profiler that is running is left as it is, because a new one cannot tell the
     * lines of loops that V8 has already optimised.
     */
    start(stallMs: number): number {
      clearTimeout(stopTimer);
      if (active) return active.intervalMs;
      const intervalMs = stallMs < 50 ? 1 : 5;
      const api = loadInspector()!;
      const session = new api.Session();
      session.connect();
      session.post('Profiler.enable');
      session.post('Profiler.setSamplingInterval', { interval: intervalMs * 1000 });
      const recorder = (hasNodesOwnSession ? recordInTurn : recordOverlapping)(api, session);
      active = { session, recorder, intervalMs, takenAt: now() };
      sampling.isOn = true;
      return intervalMs;
    },

    /** Starting is slow, so it goes on running for a while in case another test needs it. */
    release(): void {
      clearTimeout(stopTimer);
      stopTimer = outsideTests.runInAsyncScope(() => setTimeout(stop, IDLE_STOP_MS).unref());
    },

    /** Whether the profile has been growing for longer than it should. */
    isDue: (lifeMs: number): boolean =>
      !!active && now() - active.takenAt > Math.max(lifeMs, hasNodesOwnSession ? SLOW_PROFILE_LIFE_MS : 0),

    /** The samples since the last call. */
    takeSamples: (): Sample[] => {
      if (!active) return [];
      const { profile, endedAt } = active.recorder.next();
      active.takenAt = endedAt;
      if (!profile) {
        notices.say(PROFILE_LOST);
        active.recorder = recordInTurn(loadInspector()!, active.session);
      }
      const samples = profile ? reader.samplesOf(profile, endedAt) : [];
      taken.emit(samples);
      return samples;
    },

    /** Told of all samples, whoever takes them. */
    onSamples: taken.listen,
    calleesOf: reader.calleesOf,
  };
}

export const profiler = createProfiler();
