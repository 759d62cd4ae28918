import type {
  FileRecord,
  Finding,
  RecordedFinding,
  RouteRecord,
  Severity,
  ShapeKind,
  TestRecord,
} from '@loopguard/core';

export const REPORT_VERSION = 1;
export const RUNNERS = ['vitest', 'jest'] as const;
/** The files of a `run` are programs that served requests. They have no guarded tests. */
export const KINDS_OF_RUN = [...RUNNERS, 'run'] as const;
export const FILE_STATUSES = ['guarded', 'unguarded', 'off', 'empty'] as const;
export const GAPS = [
  'filter',
  'name-pattern',
  'shard',
  'project-filter',
  'skipped-tests',
  'bail',
  'interrupted',
] as const;

/** A reason why a run did not cover the whole suite. */
export type Gap = (typeof GAPS)[number];

export interface TestFile extends Pick<FileRecord, 'dropped' | 'only' | 'routes'> {
  /** Relative to the run's root, as are `root` and `baseline`. */
  file: string;
  /** `off`: the mode was `'off'`. `empty`: none of its tests was executed. */
  status: (typeof FILE_STATUSES)[number];
  /** The folder that its findings' paths are relative to. */
  root: string;
  baseline: string | false;
  guardedTests: number;
  /** Tests that failed by themselves. */
  failedTests: number;
  /** Calls that allow rules hid. */
  allowed: number;
  notices: string[];
  /** Only tests with findings or advisories. */
  tests: TestRecord[];
}

export const CALL_STATES = ['reached', 'allowed', 'unreached'] as const;

/** A place that `scan` read in the application's source. */
export interface SourcePlace {
  file: string;
  line: number;
  column: number;
  function: string;
  hint: string;
  /** Its file declares a route that the tests requested, or blocked in a request, or is imported by such a file. */
  servesRequests: boolean;
}

interface UnreachedCall extends SourcePlace {
  api: string;
  weight: number;
}

/** A call of the catalogue inside a function. `allowed`: no test reached it, and a rule allows it. */
export interface SourceCall extends UnreachedCall {
  state: (typeof CALL_STATES)[number];
}

export interface Suspect extends SourcePlace {
  kind: ShapeKind;
}

/** What `scan` read in one folder. Its paths are relative to the run's root. */
export interface SourceRecord {
  folder: string;
  /** How many files were parsed. */
  files: number;
  unparsed: string[];
  calls: SourceCall[];
  suspects: Suspect[];
}

/** One start of a runner. */
export interface Run {
  id: string;
  runner: (typeof KINDS_OF_RUN)[number];
  /** The runner's top-level root: absolute, on the machine that ran it. */
  root: string;
  /** Where `root` lies in its repository, which is the same on every machine. */
  folder: string;
  shard?: { index: number; count: number };
  incomplete: Gap[];
  /** Failures outside any test, such as a file that did not load. */
  errors: number;
  files: TestFile[];
  /** Only from `scan`, and there on the first run of each package. */
  source?: SourceRecord;
}

/** All calls of one API from one line. */
export interface Site
  extends
    Omit<Finding, 'context' | 'weight' | 'route'>,
    Pick<RecordedFinding, 'target' | 'targets' | 'alias' | 'longestMs' | 'limitMs'> {
  /** It blocked in `requests` of the `of` requests seen on each route. Absent when `group` is. */
  routes?: { route: string; requests: number; of: number }[];
  /** The first few lines of `package` that made the calls, as in `ejs/lib/ejs.js:293`. */
  packageLines?: string[];
  /** Of its first finding. */
  call?: string;
  /** Of the test in which this site scored highest. */
  severity: Severity;
  /** The baseline knows every one of its calls. */
  baselined: boolean;
  /** loopguard failed a test that reaches it. */
  failed: boolean;
  tests: { file: string; name: string }[];
}

/** What one site of the group `request` cost one route. */
export interface Hold {
  /** The site is `report[list][index]`. */
  list: 'sites' | 'advisories';
  index: number;
  /** In how many requests it blocked. */
  requests: number;
  /** How many calls those made. */
  count: number;
  /** Each was the first on the route in its test file, and later ones did not block there. */
  firstOnly: boolean;
  durationMs: number;
}

export interface Route extends Omit<RouteRecord, 'refusedLater'> {
  holds: Hold[];
}

export interface Summary {
  runners: Run['runner'][];
  guardedTests: number;
  guardedFiles: string[];
  unguardedFiles: string[];
  /** Tests that failed by themselves. */
  failedTests: number;
  /** Failures outside any test. */
  errors: number;
  /** Empty when the runs together cover the whole suite. */
  incomplete: Gap[];
  /** Sites, calls and time that the baseline does not know. */
  sites: number;
  calls: number;
  blockedMs: number;
  baselinedSites: number;
  baselinedCalls: number;
  allowedCalls: number;
  /** Calls that each of these options dropped. */
  droppedCalls: { include: number; only: number };
  /** The values that `only` had. */
  only: NonNullable<FileRecord['only']>[];
  /** Calls that workers had no room to record. */
  omittedCalls: number;
  notices: { message: string; files: string[] }[];
  /** Only from `scan`. Of the source's blocking `calls`, the tests `reached` some, and rules allow some others. */
  source?: { files: number; unparsed: string[]; calls: number; reached: number; allowed: number };
}

/** Everything else follows from `runs`. */
export interface Report {
  tool: 'loopguard';
  version: typeof REPORT_VERSION;
  /** The folder in the repository that the paths in `summary` and `sites` are relative to. */
  folder: string;
  summary: Summary;
  /** Ranked by severity, then by time. */
  sites: Site[];
  /** What was measured though nothing asked to fail on it. No total counts these. */
  advisories: Site[];
  /** Ranked by time held per request. */
  routes: Route[];
  /** Only from `scan`, as is `suspects`. The heaviest first, and then those that serve requests. */
  unreached?: UnreachedCall[];
  /** Those that serve requests first. */
  suspects?: Suspect[];
  runs: Run[];
}
