import { createTally, type Entry, type Tally } from '../finding/tally';
import type { Finding } from '../model/public-types';
import type { Settings } from '../rules/settings';
import { now, type Realm } from '../support/builtins';
import { createCallLog, type CallLog } from './call-log';
import type { Faults } from './callbacks';
import { createRequestLog, type RequestLog } from './request-log';

/** What a watch has seen since it began. */
interface Seen {
  startedAt: number;
  /** What is still to be judged. */
  log: CallLog;
  requests: RequestLog;
  tally: Tally;
  advisories: Tally;
  /** The score so far, for `mode: 'throw'`, which cannot wait for the tally. */
  runningScore: number;
}

/** A test, a block or a monitor, as a receiver of calls. */
export interface Watch extends Seen {
  settings: Settings;
  /** Errors and findings are made in the realm of the code that gets them. */
  realm: Realm;
  /** It watches a server, whose loop it must not hold with parsing. */
  isMonitor?: boolean;
  /** Without it, faults in the user's callbacks are printed. */
  faults?: Faults;
  /** Set while calls may yet turn out to be a fixture's: the findings that `onBlocking` is told of if they do not. */
  heldBackFindings?: Finding[];
  /** Told of calls that nothing hides, as they are judged. */
  onEntry?: (entry: Entry) => void;
  /** Told when its log has a new item. */
  onRecord?: () => void;
}

/** `seenRoutes` are those that have had their first request. */
export function nothingSeen({ maxCallPaths }: Settings, seenRoutes = new Set<string>()): Seen {
  return {
    startedAt: now(),
    log: createCallLog(),
    requests: createRequestLog(seenRoutes),
    tally: createTally(maxCallPaths),
    advisories: createTally(100),
    runningScore: 0,
  };
}

export function createWatch(settings: Settings, realm: Realm, seenRoutes?: Set<string>): Watch {
  return { settings, realm, ...nothingSeen(settings, seenRoutes) };
}
