// Options with their defaults filled in and their rules compiled. Never changed, so verdicts can be cached on them.
import fs from 'node:fs';
import { COLLECT_ENV } from '../model/environment';
import { baselineKey, readBaseline } from '../options/baseline';
import { fileMatcher, type Matcher } from './globs';
import { compileRule, type CompiledRule } from './match';
import { privately } from '../support/privately';
import type { Mode, Options, Severity } from '../model/public-types';
import { layersOf } from '../options/extends';
import { baselineFileOf, loadOptions, modeFromEnvironment, type Setup } from '../options/load';
import { validateOptions } from '../options/validate';

export interface Settings extends Pick<
  Options,
  'stallMs' | 'hangMs' | 'only' | 'onBlocking' | 'context' | 'lag' | 'onLag'
> {
  root: string;
  testFile?: string;
  mode: Mode;
  /** A command is gathering findings: every test is guarded, and findings fail and print nothing. */
  collecting: boolean;
  /** These are the settings of a block that the user wrote. */
  explicit: boolean;
  allow: CompiledRule[];
  deny: CompiledRule[];
  includeGlobs: string[];
  include?: Matcher;
  failOn: Severity;
  baselineFile: string | false;
  baseline: ReadonlySet<string>;
  stackDepth: number;
  maxCallPaths: number;
}

const NO_BASELINE = new Set<string>();
let lastBaseline: { stamp: string; keys: Set<string> } | undefined;

function baselineOf(file: string | false): ReadonlySet<string> {
  const stats = file && fs.statSync(file, { throwIfNoEntry: false });
  if (!stats) return NO_BASELINE;
  const stamp = `${stats.mtimeMs}:${stats.size}:${file}`;
  if (lastBaseline?.stamp !== stamp)
    lastBaseline = { stamp, keys: new Set(readBaseline(file).map(baselineKey)) };
  return lastBaseline.keys;
}

/** Later wins, and lists add up. */
function merge(settings: Settings, options: Options): Settings {
  const { root } = settings;
  const compile = (rules: Options['allow'] = []) => rules.map((rule) => compileRule(rule, root));
  const includeGlobs = [...settings.includeGlobs, ...(options.include ?? [])];
  return {
    ...settings,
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
  return {
    ...settings,
    mode: settings.collecting ? 'warn' : mode,
    baseline: baselineOf(settings.baselineFile),
  };
}

export function loadSettings(setup: Setup, testFile?: string): Settings {
  return privately(() => {
    const { root, layers } = loadOptions(setup);
    const collecting = Boolean(process.env[COLLECT_ENV]);
    const defaults: Settings = {
      root,
      testFile,
      mode: 'fail',
      collecting,
      explicit: false,
      allow: [],
      deny: [],
      includeGlobs: [],
      failOn: 'low',
      baselineFile: baselineFileOf(root),
      baseline: NO_BASELINE,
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
  return privately(() => withLayers(settings, layersOf(layer, settings.root, source)));
}

const explicitSettings = new WeakMap<Settings, Settings>();

/** A block obeys `allow`, `deny` and `stallMs`, and ignores `mode`, `include`, `failOn` and the baseline. */
export function forBlock(settings: Settings): Settings {
  let explicit = explicitSettings.get(settings);
  if (!explicit) {
    explicit = {
      ...settings,
      explicit: true,
      mode: 'fail',
      include: undefined,
      failOn: 'low',
      baseline: NO_BASELINE,
    };
    explicitSettings.set(settings, explicit);
  }
  return explicit;
}
