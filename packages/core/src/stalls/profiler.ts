// V8's CPU profiler, through an in-process session that opens no port. It costs more than stacks taken from another
// thread while the loop is held, but such an interrupt is served only after a native call returns, and so blames the next line.
import { AsyncResource } from 'node:async_hooks';
import type Inspector from 'node:inspector';
import { clearTimeout, now, setTimeout } from '../support/builtins';
import { notices } from '../support/notices';
import { nodeFlags } from '../support/node-flags';
import { sampling } from '../support/sampling';
import { createSignal } from '../support/signal';

export type ProfileNode = Inspector.Profiler.ProfileNode & { parent?: ProfileNode };

export type CallFrame = ProfileNode['callFrame'];

export interface Sample {
  /** On the clock of `now()`. */
  time: number;
  node: ProfileNode;
}

/** Node's typings leave `console` out. */
type Api = typeof Inspector & { console: Pick<Console, 'profile' | 'profileEnd'> };

const IDLE_STOP_MS = 60_000;
/** Where each new profile costs a restart, one lasts at least this long. */
const SLOW_PROFILE_LIFE_MS = 10_000;
/** A timer keeps the context in which it was made, and a test's leads to its whole sandbox. */
const outsideTests = new AsyncResource('loopguard');

/** The functions that each function has been seen to call, over all profiles. */
const callees = new Map<string, Map<string, CallFrame>>();
const keyOf = ({ scriptId, lineNumber, columnNumber }: CallFrame) =>
  `${scriptId}:${lineNumber}:${columnNumber}`;

export const calleesOf = (caller: CallFrame): CallFrame[] => [
  ...(callees.get(keyOf(caller))?.values() ?? []),
];

function adopt(parent: ProfileNode, child: ProfileNode): void {
  child.parent = parent;
  // Built-ins and the root have no place, so they would all share one key.
  if (!parent.callFrame.url) return;
  if (callees.size >= 20_000) callees.clear();
  const key = keyOf(parent.callFrame);
  callees.set(
    key,
    (callees.get(key) ?? new Map<string, CallFrame>()).set(keyOf(child.callFrame), child.callFrame),
  );
}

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

/** Starting the profiler takes a tenth of a second, but no time while another of the console's profiles is open. */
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

/** Slower, but no other session hears of it. */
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

/** Node then has a session of its own, which prints each of the console's profiles to stderr. */
const hasNodesOwnSession =
  Boolean(process.env.NODE_V8_COVERAGE) || /--(cpu-prof|experimental-test-coverage)\b/.test(nodeFlags);

/** Node prepares for its end when it signals itself, even with SIGSTOP, and the console's profiles end for good. */
const PROFILE_LOST =
  'a profile was lost, as happens when a process sends itself a signal, so one stall may have gone unseen.';

function samplesOf(profile: Inspector.Profiler.Profile, endedAt: number): Sample[] {
  const nodes = new Map<number, ProfileNode>(profile.nodes.map((node) => [node.id, node]));
  for (const node of nodes.values()) for (const id of node.children ?? []) adopt(node, nodes.get(id)!);
  let time = endedAt - (profile.endTime - profile.startTime) / 1000;
  return (profile.samples ?? []).map((id, index) => {
    time += profile.timeDeltas![index]! / 1000;
    return { time, node: nodes.get(id)! };
  });
}

function createProfiler() {
  let active:
    { session: Inspector.Session; recorder: Recorder; intervalMs: number; takenAt: number } | undefined;
  let stopTimer: NodeJS.Timeout | undefined;
  const taken = createSignal<[samples: Sample[]]>();

  function stop(): void {
    active?.recorder.stop();
    active?.session.disconnect();
    active = undefined;
    sampling.isOn = false;
  }

  return {
    /** Gives the time between samples. It goes on as it is if it runs, because a new profiler cannot place loops that V8 has already optimised. */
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
      const samples = profile ? samplesOf(profile, endedAt) : [];
      taken.emit(samples);
      return samples;
    },

    /** Told of all samples, whoever takes them. */
    onSamples: taken.listen,
  };
}

export const profiler = createProfiler();
