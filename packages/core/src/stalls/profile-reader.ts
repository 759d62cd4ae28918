// Turns V8's profiles into samples, and remembers which function was seen to call which.
import type Inspector from 'node:inspector';

export type ProfileNode = Inspector.Profiler.ProfileNode & { parent?: ProfileNode };

export type CallFrame = ProfileNode['callFrame'];

export interface Sample {
  /** On the clock of `now()`. */
  time: number;
  node: ProfileNode;
}

const MAX_CALLERS = 20_000;

const keyOf = ({ scriptId, lineNumber, columnNumber }: CallFrame) =>
  `${scriptId}:${lineNumber}:${columnNumber}`;

export function createProfileReader() {
  const callees = new Map<string, Map<string, CallFrame>>();

  function noteCall(caller: CallFrame, callee: CallFrame): void {
    // Built-ins and the root have no place, so they would all share one key.
    if (!caller.url) return;
    if (callees.size >= MAX_CALLERS) callees.clear();
    const key = keyOf(caller);
    callees.set(key, (callees.get(key) ?? new Map<string, CallFrame>()).set(keyOf(callee), callee));
  }

  return {
    /** `endedAt` is when the profile ended, on the clock of `now()`. */
    samplesOf(profile: Inspector.Profiler.Profile, endedAt: number): Sample[] {
      const nodes = new Map<number, ProfileNode>(profile.nodes.map((node) => [node.id, node]));
      for (const parent of nodes.values()) {
        for (const id of parent.children ?? []) {
          const child = nodes.get(id)!;
          child.parent = parent;
          noteCall(parent.callFrame, child.callFrame);
        }
      }
      let time = endedAt - (profile.endTime - profile.startTime) / 1000;
      return (profile.samples ?? []).map((id, index) => {
        time += profile.timeDeltas![index]! / 1000;
        return { time, node: nodes.get(id)! };
      });
    },

    /** The functions that a function has been seen to call, over all profiles. */
    calleesOf: (caller: CallFrame): CallFrame[] => [...(callees.get(keyOf(caller))?.values() ?? [])],
  };
}
