// What is kept at a call: only what cannot be had later.
import { MAX_TARGETS } from '../finding/tally';
import type { Request } from '../requests/request';
import type { CallPath } from '../stack/call-path';

/** One call, or several along one path that every rule would judge alike. */
export interface Calls {
  path: CallPath;
  request: Request | undefined;
  startedAt: number;
  count: number;
  durationMs: number;
  longestMs: number;
  /** What `underMs` is compared with: the longest call, without its wait for a core or a query's for the disk. */
  measuredMs: number;
  /** For a stall: `stallMs`. */
  limitMs?: number;
  /** For a query: its statement as it was given, values included. */
  sql?: string;
  /** For a query with no frame of the project's: its path, continued by the callers that await it. */
  awaitedPath?: CallPath;
  /** As they were given. */
  targets: (string | undefined)[];
  context?: unknown;
  /** Nothing asked to fail on it. */
  isAdvisory?: boolean;
}

/** Samples of a time that may prove to be a busy-wait or a stall. It must change nothing until it has its result. */
export type Suspicion = () => Calls[];

export interface CallLog {
  /** The oldest first. */
  items: (Calls | Suspicion)[];
  /** The last item of each path. */
  latest: Map<CallPath, Calls>;
  /** From when to when busy-waits went on, so that they are no stalls too. */
  waits: [from: number, to: number][];
}

/** So many calls keep an item each, and with it a place in the timeline. */
const KEPT_APART = 500;

export const createCallLog = (): CallLog => ({ items: [], latest: new Map(), waits: [] });

export function oneCall(path: CallPath, request: Request | undefined, startedAt: number, ms: number): Calls {
  return {
    path,
    request,
    startedAt,
    count: 1,
    durationMs: ms,
    longestMs: ms,
    measuredMs: ms,
    targets: [undefined],
  };
}

/** `limitsMs` are the times at which a rule tells quick calls from slow ones. */
export function addToLog({ items, latest }: CallLog, call: Calls, limitsMs: readonly number[]): void {
  const last = items.length < KEPT_APART ? undefined : latest.get(call.path);
  const isAlike =
    last !== undefined &&
    last.request === call.request &&
    last.sql === call.sql &&
    limitsMs.every((limit) => last.measuredMs < limit === call.measuredMs < limit);
  if (!isAlike) {
    items.push(call);
    latest.set(call.path, call);
    return;
  }
  last.count += call.count;
  last.durationMs += call.durationMs;
  last.longestMs = Math.max(last.longestMs, call.longestMs);
  last.measuredMs = Math.max(last.measuredMs, call.measuredMs);
  const [target] = call.targets;
  if (last.targets.length < MAX_TARGETS && !last.targets.includes(target)) last.targets.push(target);
}
