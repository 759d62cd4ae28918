// V8's CPU profiler, through an in-process session that opens no port. It costs more than stacks taken from another
// thread while the loop is held, but such an interrupt is served only after a native call returns, and so blames the next line.
import { AsyncResource } from 'node:async_hooks';
import type Inspector from 'node:inspector';
import { clearTimeout, now, setTimeout } from '../support/builtins';
import { nodeFlags } from '../support/node-flags';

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
let active:
  { api: Api; session: Inspector.Session; serial: number; intervalMs: number; takenAt: number } | undefined;
let finished: Inspector.Profiler.Profile | undefined;
let stopTimer: NodeJS.Timeout | undefined;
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
  return api.url() ? 'a debugger may be attached, and time at a breakpoint is no stall' : undefined;
}

function stop(): void {
  active?.api.console.profileEnd(titleOf(active.serial));
  active?.session.disconnect();
  active = finished = undefined;
}

/** Gives the time between samples. It is never restarted, because a new profiler cannot place loops that V8 has already optimised. */
export function startProfiler(stallMs: number): number {
  clearTimeout(stopTimer);
  if (active) return active.intervalMs;
  const intervalMs = stallMs < 50 ? 1 : 5;
  const api = loadInspector()!;
  const session = new api.Session();
  session.connect();
  session.on('Profiler.consoleProfileFinished', ({ params }) => {
    if (params.title?.startsWith('loopguard ')) finished = params.profile;
  });
  session.post('Profiler.enable');
  session.post('Profiler.setSamplingInterval', { interval: intervalMs * 1000 });
  api.console.profile(titleOf(0));
  active = { api, session, serial: 0, intervalMs, takenAt: now() };
  return intervalMs;
}

/** Starting takes a tenth of a second, so it goes on running in case another test needs it. */
export function releaseProfiler(): void {
  clearTimeout(stopTimer);
  stopTimer = outsideTests.runInAsyncScope(() => setTimeout(stop, IDLE_STOP_MS).unref());
}

export const profileAgeMs = (): number => (active ? now() - active.takenAt : 0);

/** The samples since the last call. The next profile begins before this one ends, which keeps that cheap. */
export function takeSamples(): Sample[] {
  if (!active) return [];
  active.api.console.profile(titleOf(++active.serial));
  const endedAt = (active.takenAt = now());
  active.api.console.profileEnd(titleOf(active.serial - 1));
  const profile = finished;
  finished = undefined;
  if (!profile) return [];
  const nodes = new Map<number, ProfileNode>(profile.nodes.map((node) => [node.id, node]));
  for (const node of nodes.values()) for (const id of node.children ?? []) adopt(node, nodes.get(id)!);
  let time = endedAt - (profile.endTime - profile.startTime) / 1000;
  return (profile.samples ?? []).map((id, index) => {
    time += profile.timeDeltas![index]! / 1000;
    return { time, node: nodes.get(id)! };
  });
}
