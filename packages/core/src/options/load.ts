import fs from 'node:fs';
import path from 'node:path';
import { readBaseline } from './baseline';
import { UsageError } from '../support/errors';
import { realPath, relativeTo, slashed } from '../support/paths';
import { quote } from '../support/text';
import type { Mode, Options } from '../model/public-types';
import { findConfigFile } from './config-file';
import { layersOf, layersOfFile, type Layer } from './extends';
import { MODES, validateInlineOptions } from './validate';

export { findConfigFile };

export interface Setup {
  /** Where the search for a config file starts. */
  projectRoot: string;
  /** The root when there is no config file. Default: `projectRoot`. */
  topRoot?: string;
  inline?: unknown;
  /** Where the inline options were written, for errors. */
  inlineSource?: string;
}

export function modeFromEnvironment(): Mode | undefined {
  const given = process.env.LOOPGUARD?.trim();
  if (!given) return undefined;
  const mode = MODES.find((each) => each === given.toLowerCase());
  if (mode) return mode;
  throw new UsageError(`LOOPGUARD must be one of ${MODES.join(', ')}, not ${quote(given)}.`);
}

export function baselineFileOf(root: string, baseline: Options['baseline'] = 'loopguard-baseline.json') {
  return baseline === false ? false : path.resolve(root, slashed(baseline));
}

/** Both files are absolute. */
export function strayBaselineNotice(root: string, used: string, stray: string): string {
  const [own, other] = [used, stray].map((file) => relativeTo(root, file));
  return (
    `The baseline ${other} is not read here, because the root is ${root} and its baseline is ${own}. ` +
    'Run npx loopguard baseline to carry its entries over.'
  );
}

/** For an option of which the later value wins. */
export const optionIn = <Key extends keyof Options>(layers: Layer[], key: Key): Options[Key] | undefined =>
  layers.findLast(({ options }) => options[key] !== undefined)?.options[key];

/** A config above the runner's root moves the root away from a baseline that was written without it. */
function noticesOf(root: string, runnerRoots: string[], layers: Layer[]): string[] {
  const given = optionIn(layers, 'baseline');
  const used = baselineFileOf(root, given);
  const below = runnerRoots.filter((folder) => folder.startsWith(path.join(root, path.sep)));
  if (!used || below.length === 0 || fs.existsSync(used)) return [];
  const stray = below
    .map((folder) => baselineFileOf(folder, given))
    .find((file) => file && fs.existsSync(file));
  return stray ? [strayBaselineNotice(root, used, stray)] : [];
}

/**
 * The root, the options of the config file and the runner's config in the order in which they apply, and what the
 * user should be told of them.
 */
export function loadOptions({ projectRoot, topRoot, inline, inlineSource = 'inline options' }: Setup) {
  const start = realPath(path.resolve(projectRoot));
  const file = findConfigFile(start);
  const top = topRoot ? realPath(topRoot) : start;
  const root = file ? path.dirname(file) : top;
  const layers: Layer[] = file ? layersOfFile(file) : [];
  if (inline !== undefined) {
    layers.push(...layersOf({ options: validateInlineOptions(inline, inlineSource) }, root, inlineSource));
  }
  return { root, layers, notices: noticesOf(root, [top, start], layers) };
}

/** The baseline that a set-up reads. */
export function baselineFileFor(setup: Setup): string | false {
  const { root, layers } = loadOptions(setup);
  return baselineFileOf(root, optionIn(layers, 'baseline'));
}

interface CheckedSetup {
  /** The config files and the baseline. */
  optionFiles: string[];
  /** The source files that the baseline has entries for. None while the guard is off. */
  knownFiles: string[];
}

/** Throws what a worker would throw for this set-up. */
export function checkSetup(setup: Setup): CheckedSetup {
  const forcedMode = modeFromEnvironment();
  const { root, layers } = loadOptions(setup);
  const baseline = baselineFileOf(root, optionIn(layers, 'baseline'));
  const entries = baseline ? readBaseline(baseline) : [];
  const mode = forcedMode ?? optionIn(layers, 'mode');
  const known = new Set(mode === 'off' ? [] : entries.flatMap(({ file }) => file ?? []));
  return {
    optionFiles: [...layers.flatMap(({ file }) => file ?? []), ...(baseline ? [baseline] : [])],
    knownFiles: [...known].map((file) => path.resolve(root, slashed(file))),
  };
}
