export type Mode = 'fail' | 'throw' | 'warn' | 'off';
export type Severity = 'low' | 'medium' | 'high';
/** Who made a call: test code, other code while it served a request, or other code at any other time. */
export type Group = 'test' | 'request' | 'app';

/** Every given field must match. Each takes a string or a list, with `*` globs. */
export interface RuleFields {
  /** A file, folder or glob, relative to the root. Holds for any frame on the stack. */
  file?: string | readonly string[];
  /** A name as written in the source, such as `load` or `Store.load`. Holds for the same frame as `file`. */
  function?: string | readonly string[];
  /** A package that the call went through on its way from your code. */
  package?: string | readonly string[];
  /** The blocking API, such as `fs.readFileSync`. */
  api?: string | readonly string[];
  /** The route that was being served, such as `GET /orders/*`. */
  route?: string | readonly string[];
  /** The call as your source has it, in the form that a failure suggests. Holds for your nearest frame. */
  call?: string | readonly string[];
  /** In `allow`: holds only for a call that is quicker than this. */
  underMs?: number;
  /** A note for readers of the config. */
  reason?: string;
}

/** A file glob, or fields to match. */
export type Rule = string | RuleFields;

export interface Options {
  /** `'throw'` also throws at the call, `'warn'` prints and passes, `'off'` leaves only explicit blocks. */
  mode?: Mode;
  /** Calls that may block. */
  allow?: readonly Rule[];
  /** Calls that are forbidden again inside something allowed. */
  deny?: readonly Rule[];
  /** Globs. Once set, a call is dropped when its stack has project frames and none matches. */
  include?: readonly string[];
  /** `'app'` drops the calls of test code. `'requests'` keeps only calls that serve a request. */
  only?: 'app' | 'requests';
  /** Globs of further test code. `!` takes a folder back out. */
  testFiles?: readonly string[];
  /** The lowest severity that fails a test. Default `'low'`. */
  failOn?: Severity;
  /** Also fail when anything holds the loop this long, CPU work included. */
  stallMs?: number;
  /** End the run when a test or hook holds the loop this long without a break. */
  hangMs?: number;
  /** The file of known findings, or `false` to ignore it. Default `'loopguard-baseline.json'`. */
  baseline?: string | false;
  /** Frames shown. Matching always sees the whole stack. Default 10. */
  stackDepth?: number;
  /** Files or packages with shared options. */
  extends?: string | readonly string[];
  /** Called right after each call that no rule or baseline hides. */
  onBlocking?: (finding: Finding) => unknown;
  /** Called at the call. Its result is `finding.context`. */
  context?: () => unknown;
  /** The monitor's alert thresholds. Ignored in tests. */
  lag?: { warnMs?: number; criticalMs?: number };
  /** Called when the monitor's lag reaches a threshold. Ignored in tests. */
  onLag?: (alert: LagAlert) => unknown;
}

export interface BlockOptions extends Options {
  /** Run the function once unguarded first, so that only what blocks every time fails. */
  warmUp?: boolean;
}

/** The options that can cross to a test worker. Functions belong in the config file. */
export type InlineOptions = Omit<Options, 'onBlocking' | 'context' | 'onLag'>;

export interface StackFrame {
  /** Relative to the root, or to the package's folder when `package` is set. Forward slashes. */
  file: string;
  line: number;
  column: number;
  function: string;
  package?: string;
}

/** A line that a stall's time went into. */
export interface HotLine extends StackFrame {
  durationMs: number;
}

export interface Finding {
  api: string;
  kind: 'call' | 'busy-wait' | 'stall';
  count: number;
  /** The total over `count` calls. */
  durationMs: number;
  /** The weight of one call. */
  weight: number;
  /** The nearest project frame. With none on the stack, the location is absent and `package` identifies it. */
  file?: string;
  line?: number;
  column?: number;
  function?: string;
  /** The package that made the call, when your code did not make it directly. */
  package?: string;
  /** Absent only from findings that an earlier release stored. */
  group?: Group;
  /** The route that was being served, if any. */
  route?: string;
  /** For a query: its SQL, with `?` for each literal. */
  statement?: string;
  /** For a stall whose time went into several functions: the hottest line of the first few. */
  hotLines?: HotLine[];
  /** Nearest frame first. */
  stack: StackFrame[];
  hint: string;
  context?: unknown;
}

export interface Measurement<T> {
  value: T;
  /** The time that the function and what it started spent on the loop. */
  blockedMs: number;
  /** The longest part of that without a turn of the loop. */
  longestMs: number;
  wallMs: number;
  findings: Finding[];
}

export interface ScaleOptions {
  /** The largest size that matters. With it, only a hold of `stallMs` fails, however the hold grows. */
  upTo?: number;
  /** The hold that is too long. Default: the config's `stallMs`, or else 100. */
  stallMs?: number;
}

/** How the longest hold grows with the input. `linear` includes n log n, and code that yields is `flat`. */
export type Growth = 'flat' | 'linear' | 'polynomial' | 'exponential';

export interface SizeResult {
  n: number;
  /** The longest hold of a run on this size, in the best of its runs. */
  longestMs: number;
}

export interface ScaleResult {
  growth: Growth;
  /** Every size that was run, the smallest first. */
  sizes: SizeResult[];
  /** It passed because the runs could not tell. */
  undecided?: true;
}

export interface MarkOptions<Args extends unknown[] = unknown[]> {
  /** Default `custom.<method>`. */
  api?: string;
  /** Default 10. */
  weight?: number;
  /** Whether a call with these arguments blocks. */
  when?: (...args: Args) => unknown;
  /** One line that names the non-blocking way. */
  hint?: string;
}

export interface LagAlert {
  level: 'warn' | 'critical';
  lagMs: number;
}

/** A site blocked in `requests` of the `of` requests that were seen on a route. */
export interface SiteRoute {
  route: string;
  requests: number;
  of: number;
}

export interface MonitorStats {
  lag: { meanMs: number; p50Ms: number; p99Ms: number; maxMs: number };
  /** Folded by site, the most time first. */
  findings: (Finding & { routes?: SiteRoute[] })[];
}

export interface Monitor {
  pause(): void;
  resume(): void;
  stop(): void;
  readonly active: boolean;
  stats(): MonitorStats;
}

export interface BlockingError extends Error {
  /** Folded by site, the heaviest first. */
  readonly findings: Finding[];
  /** Only from `expectToScale`, as is `sizes`. */
  readonly growth?: Growth;
  readonly sizes?: SizeResult[];
}

export interface BlockingErrorConstructor {
  new (message?: string, findings?: Finding[]): BlockingError;
  readonly prototype: BlockingError;
}
