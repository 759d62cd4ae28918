// Options with their defaults filled in and their rules compiled. Never changed, so verdicts can be cached on them.
import { ADVISE_ENV, COLLECT_ENV } from '../model/environment';
import { isUpdatingBaseline } from '../options/baseline';
import { fileMatcher, type Matcher } from '../support/globs';
import { testFilesGlob } from '../support/test-paths';
import { MARGIN } from '../options/baseline-entries';
import { loadBaseline, NO_BASELINE, type Baseline } from './baseline';
import { compileRule, type CompiledRule } from './match';
import { withRealFs } from '../support/own-work';
import type { Mode, Options, Severity } from '../model/public-types';
import { layersOf } from '../options/extends';
import { baselineFileOf, loadOptions, modeFromEnvironment, type Setup } from '../options/load';
import { validateOptions } from '../options/validate';

export interface Settings extends Pick<
  Options,
  'stallMs' | 'hangMs' | 'only' | 'onBlocking' | 'context' | 'lag' | 'onLag'
> {
  root: string;
  /** What the user should be told of the options. */
  notices: string[];
  testFile?: string;
  setupFiles: readonly string[];
  /** The last one that matches decides. */
  testFiles: ReturnType<typeof testFilesGlob>[];
  mode: Mode;
  /** A command is gathering findings: every test is guarded, and findings fail and print nothing. */
  collecting: boolean;
  /** `scan` also wants to know of CPU work and late loads. */
  advising: boolean;
  /** The findings are gathered for the baseline, which also notes what came near a limit. */
  updatesBaseline: boolean;
  /** These are the settings of a block that the user wrote. */
  explicit: boolean;
  allow: CompiledRule[];
  deny: CompiledRule[];
  /** The times at which a rule or the baseline tells quick calls from slow ones. */
  limitsMs: number[];
  includeGlobs: string[];
  include?: Matcher;
  failOn: Severity;
  baselineFile: string | false;
  baseline: Baseline;
  /** A report may be written, which shows the stack and the tests of each call that the baseline knows. */
  mayBeReported: boolean;
  stackDepth: number;
  maxCallPaths: number;
}

/** Later wins, and lists add up. */
function merge(settings: Settings, options: Options): Settings {
  const { root } = settings;
  const compile = (rules: Options['allow'] = []) => rules.map((rule) => compileRule(rule, root));
  const includeGlobs = [...settings.includeGlobs, ...(options.include ?? [])];
  const testFiles = (options.testFiles ?? []).map((glob) => testFilesGlob(glob, root));
  return {
    ...settings,
    testFiles: [...settings.testFiles, ...testFiles],
    mode: options.mode ?? settings.mode,
    allow: [...settings.allow, ...compile(options.allow)],
    deny: [...settings.deny, ...compile(options.deny)],
    includeGlobs,
    include: options.include?.length ? fileMatcher(includeGlobs, root) : settings.include,
    failOn: options.failOn ?? settings.failOn,
    only: options.only ?? settings.only,
    hangMs: options.hangMs ?? settings.hangMs,
    stallMs: options.stallMs ?? settings.stallMs,
    baselineFile:
      options.baseline === undefined ? settings.baselineFile : baselineFileOf(root, options.baseline),
    stackDepth: options.stackDepth ?? settings.stackDepth,
    onBlocking: options.onBlocking ?? settings.onBlocking,
    context: options.context ?? settings.context,
    lag: { ...settings.lag, ...options.lag },
    onLag: options.onLag ?? settings.onLag,
  };
}

function withLayers(base: Settings, layers: { options: Options }[]): Settings {
  const settings = layers.reduce((sum, { options }) => merge(sum, options), base);
  const mode = modeFromEnvironment() ?? settings.mode;
  const baseline = loadBaseline(settings.baselineFile);
  const ofRules = settings.allow.flatMap(({ fields }) => fields.underMs ?? []);
  const forEntries = settings.updatesBaseline ? ofRules.map((ms) => ms / MARGIN) : [];
  const limitsMs = [...new Set([...ofRules, ...forEntries, ...baseline.limitsMs])];
  return { ...settings, mode: settings.collecting ? 'warn' : mode, baseline, limitsMs };
}

export function loadSettings(setup: Setup, testFile?: string, setupFiles: readonly string[] = []): Settings {
  return withRealFs(() => {
    const { root, layers, notices } = loadOptions(setup);
    const collecting = Boolean(process.env[COLLECT_ENV]);
    const defaults: Settings = {
      root,
      notices,
      testFile,
      setupFiles,
      testFiles: [],
      limitsMs: [],
      advising: collecting && Boolean(process.env[ADVISE_ENV]),
      updatesBaseline: isUpdatingBaseline(),
      mode: 'fail',
      collecting,
      explicit: false,
      allow: [],
      deny: [],
      includeGlobs: [],
      failOn: 'low',
      baselineFile: baselineFileOf(root),
      baseline: NO_BASELINE,
      mayBeReported: true,
      stackDepth: 10,
      maxCallPaths: collecting ? 50_000 : 2000,
    };
    return withLayers(defaults, layers);
  });
}

/** `source` names the function that was given the options. */
export function withOptions(settings: Settings, options: unknown, source: string): Settings {
  if (options === undefined) return settings;
  const layer = { options: validateOptions(options, source) };
  return withRealFs(() => withLayers(settings, layersOf(layer, settings.root, source)));
}

const explicitSettings = new WeakMap<Settings, Settings>();

/** A block obeys `allow`, `deny` and `stallMs`, and ignores `mode`, `include`, `only`, `failOn` and the baseline. */
export function forBlock(settings: Settings): Settings {
  let explicit = explicitSettings.get(settings);
  if (!explicit) {
    explicit = {
      ...settings,
      explicit: true,
      mode: 'fail',
      include: undefined,
      only: undefined,
      advising: false,
      updatesBaseline: false,
      failOn: 'low',
      baseline: NO_BASELINE,
    };
    explicitSettings.set(settings, explicit);
  }
  return explicit;
}
