import path from 'node:path';
import { readBaseline } from './baseline';
import { UsageError } from '../support/errors';
import { realPath, slashed } from '../support/paths';
import { quote } from '../support/text';
import type { Mode, Options } from '../model/public-types';
import { findConfigFile } from './config-file';
import { layersOf, layersOfFile, type Layer } from './extends';
import { MODES, validateInlineOptions } from './validate';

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

/** The root, and the options of the config file and the runner's config in the order in which they apply. */
export function loadOptions({ projectRoot, topRoot, inline, inlineSource = 'inline options' }: Setup) {
  const start = realPath(path.resolve(projectRoot));
  const file = findConfigFile(start);
  const root = file ? path.dirname(file) : topRoot ? realPath(topRoot) : start;
  const layers: Layer[] = file ? layersOfFile(file) : [];
  if (inline !== undefined) {
    layers.push(...layersOf({ options: validateInlineOptions(inline, inlineSource) }, root, inlineSource));
  }
  return { root, layers };
}

/** Throws what a worker would throw for this set-up, and gives the files that its options come from. */
export function checkSetup(setup: Setup): string[] {
  modeFromEnvironment();
  const { root, layers } = loadOptions(setup);
  const given = layers.findLast(({ options }) => options.baseline !== undefined)?.options.baseline;
  const baseline = baselineFileOf(root, given);
  if (baseline) readBaseline(baseline);
  return [...layers.flatMap(({ file }) => file ?? []), ...(baseline ? [baseline] : [])];
}
