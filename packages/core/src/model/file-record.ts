// What a worker tells the reporter. A stored report may lack any field that is optional here.
import type { Finding, Mode, Options } from './public-types';

/** What earlier releases knew a finding by: a stall by its hottest function, a template by its layout. */
export type FormerPlace = Pick<RecordedFinding, 'file' | 'function' | 'package' | 'call'>;

/** The calls of one test along one call path and on one route. A site that is reached along several paths has several. */
export interface RecordedFinding extends Omit<Finding, 'context'> {
  /** The path or program of the first call. Not escaped. */
  target?: string;
  /** When the calls had several targets, the first few. */
  targets?: string[];
  /** The call as the source has it, which tells it from others in its function. */
  call?: string;
  /** Entries and rules for this API cover it too, since it was once known only under that name. */
  alias?: 'stall';
  /** Entries with no `underMs` for this place cover it too. */
  formerly?: FormerPlace;
  /** For a heavy call: the route, or with no request the outermost function of the application. */
  from?: string;
  /** The file of that function, where it is not `file`. */
  fromFile?: string;
  /** A query that had no frame of the project's. `file` and `line` tell where its result was awaited. */
  awaited?: boolean;
  /** The longest single call. */
  longestMs?: number;
  /** The same as `underMs` is compared with it: without a wait for a core, or a query's wait for the disk. */
  measuredMs?: number;
  /** From how long it counts: `stallMs`, or the `underMs` of an allow rule. An advisory with this came near it. */
  limitMs?: number;
  /** In how many requests its site blocked. A request counts for only one of a site's findings, so these add up. */
  requests?: number;
  /** How many of those were the first on their route in their test file. */
  firstRequests?: number;
  /** The baseline knows it, so it failed nothing. */
  baselined: boolean;
}

/** When the loop was held: ms since the body began, for how many ms, and an index into `findings`. */
export type Span = [startMs: number, durationMs: number, finding: number];

export interface TestRecord {
  /** Suite and test titles, joined with ' > '. */
  name: string;
  durationMs: number;
  /** loopguard failed this test. */
  failed: boolean;
  findings: RecordedFinding[];
  /** The first spans only, when there are very many. */
  timeline: Span[];
  /** Calls that had no room in `findings`. */
  omitted: number;
  /** What was measured though nothing asked to fail on it. */
  advisories?: RecordedFinding[];
}

/** The requests on one route that guarded tests made. Times are those of the group `request`, advisories included. */
export interface RouteRecord {
  route: string;
  requests: number;
  /** How many of them held the loop. */
  blocked: number;
  /** The total over all of them. */
  heldMs: number;
  /** The most that one of them held it in all. */
  longestMs: number;
  /** How many after a test file's first got an error status, and so may never have reached a site. */
  refusedLater?: number;
}

/** What a worker tells the reporter about one test file. Plain JSON. */
export interface FileRecord {
  /** Absolute. */
  testFile: string;
  /** Absolute: the folder that the findings' paths are relative to. */
  root: string;
  /** Absolute, whether it exists or not. */
  baselineFile: string | false;
  mode: Mode;
  /** How many test bodies ran under the guard. */
  guardedTests: number;
  /** Only tests with findings or advisories. Calls that no concurrent test owns stand under a name of their own. */
  tests: TestRecord[];
  /** How many calls allow rules hid. */
  allowed: number;
  /** How many calls each of these options dropped. */
  dropped?: { include: number; only: number };
  only?: Options['only'];
  routes?: RouteRecord[];
  /** Ways in which this file was not guarded fully. */
  notices: string[];
}

/** A test's name in a record, from the titles of its suites and its own. */
export const fullNameOf = (titles: readonly string[]): string => titles.join(' > ');
