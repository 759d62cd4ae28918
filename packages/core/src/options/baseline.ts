import fs from 'node:fs';
import { fileMatcher, nameMatcher } from '../support/globs';
import { UsageError } from '../support/errors';
import { slashed } from '../support/paths';
import { isRecord, MAX_MB, parseJson, readJsonText } from '../support/text-file';
import { ADVISE_ENV, COLLECT_ENV } from '../model/environment';
import type { Options, RuleFields } from '../model/public-types';
import type { BaselineEntry } from './baseline-entries';
import { hasConflictMarkers, sidesOfConflict, withMissingCommas } from './baseline-merge';

export const BASELINE_VERSION = 1;

/** Whether a command gathers the findings of this process for the baseline. */
export const isUpdatingBaseline = (): boolean =>
  Boolean(process.env[COLLECT_ENV]) && !process.env[ADVISE_ENV];

/** What the options make of the call that an entry stands for, when its callers are left aside. */
export function optionsOn(entry: BaselineEntry, layers: Options[], root: string) {
  const inFiles = (globs: string | readonly string[]) => fileMatcher(globs, root)(slashed(entry.file ?? ''));
  const names = [entry.function ?? '', entry.function?.split('.').at(-1) ?? ''];
  const rules = layers.flatMap(({ allow = [] }) =>
    allow.map((rule) => (typeof rule === 'string' ? { file: rule } : rule)),
  );
  const listed = (option: 'include' | 'testFiles') => {
    const globs = layers.flatMap((options) => options[option] ?? []);
    return globs.length > 0 && inFiles(globs);
  };
  return {
    included: listed('include'),
    inTestFiles: listed('testFiles'),
    allowed: rules.some(
      (rule: RuleFields) =>
        (!rule.file || inFiles(rule.file)) &&
        (!rule.function || names.some(nameMatcher(rule.function))) &&
        (!rule.api || nameMatcher(rule.api)(entry.api)) &&
        (!rule.package || entry.package !== undefined),
    ),
  };
}

const TEXT_FIELDS = ['file', 'function', 'package', 'call', 'from', 'fromFile'];

function faultOf(entry: unknown): string | undefined {
  if (!isRecord(entry) || typeof entry.api !== 'string') return ' needs an "api"';
  const field = TEXT_FIELDS.find((name) => entry[name] !== undefined && typeof entry[name] !== 'string');
  if (field) return `.${field} should be a string`;
  const { underMs = 1 } = entry;
  return typeof underMs === 'number' && underMs > 0 ? undefined : '.underMs should be a number above 0';
}

/** The entries of a baseline file. A missing file has none. */
export function readBaseline(file: string): BaselineEntry[] {
  if (!fs.existsSync(file)) return [];
  const text = readJsonText(file, MAX_MB.baseline);
  // The command that ran these tests resolves the conflict when they are done.
  return isUpdatingBaseline() && hasConflictMarkers(text)
    ? parseBothSides(text, file).flat()
    : parseBaseline(text, file);
}

/** The entries of each side of a merge conflict. */
export function parseBothSides(text: string, file: string): BaselineEntry[][] {
  try {
    return sidesOfConflict(text).map((side) => parseBaseline(side, file));
  } catch {
    throw new UsageError(
      `${file} has merge conflict markers, and one side is not a baseline. ` +
        'Keep the entries of both sides and delete the markers.',
    );
  }
}

function parseLeniently(text: string, file: string): unknown {
  try {
    return parseJson(text, file);
  } catch (error) {
    if (!/comma expected$/.test((error as Error).message)) throw error;
    return parseJson(withMissingCommas(text), file);
  }
}

export function parseBaseline(text: string, file: string): BaselineEntry[] {
  if (hasConflictMarkers(text)) {
    throw new UsageError(
      `${file} has merge conflict markers. Run npx loopguard baseline --prune, which keeps the entries of both sides.`,
    );
  }
  const data = parseLeniently(text, file);
  if (data === undefined)
    throw new UsageError(`${file} is empty. Restore it, or delete it to start a new baseline.`);
  if (isRecord(data) && typeof data.version === 'number' && data.version > BASELINE_VERSION) {
    throw new UsageError(
      `${file} has version ${data.version}, and this loopguard reads version ${BASELINE_VERSION}. Upgrade loopguard.`,
    );
  }
  if (!isRecord(data) || data.version !== BASELINE_VERSION || !Array.isArray(data.entries)) {
    throw new UsageError(
      `${file} is not a baseline: expected { "version": ${BASELINE_VERSION}, "entries": [...] }`,
    );
  }
  data.entries.forEach((entry, index) => {
    const fault = faultOf(entry);
    if (fault) throw new UsageError(`${file}: entries[${index}]${fault}`);
  });
  return data.entries as BaselineEntry[];
}
