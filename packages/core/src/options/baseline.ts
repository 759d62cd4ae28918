import fs from 'node:fs';
import { fileMatcher, nameMatcher } from '../support/globs';
import { UsageError } from '../support/errors';
import { slashed } from '../support/paths';
import { isRecord, MAX_MB, parseJson, readJsonText } from '../support/text-file';
import type { Finding, Options, RuleFields } from '../model/public-types';

export const BASELINE_VERSION = 1;

/** A baseline file is `{ "version": 1, "entries": [...] }`. */
export type BaselineEntry = Pick<Finding, 'file' | 'function' | 'api' | 'package'> & {
  /** Narrows the entry to one call. Without it, it covers the whole function. */
  call?: string;
};

/** Equal for entries that mean the same. */
export function baselineKey(entry: BaselineEntry): string {
  return [entry.file?.replaceAll('\\', '/'), entry.function, entry.api, entry.package, entry.call].join('\0');
}

/** The keys of all entries that cover a finding. */
export function coveringKeys(finding: BaselineEntry & { alias?: string }): string[] {
  const { api, alias } = finding;
  const entries = [finding, { ...finding, call: undefined }];
  // A stall in a library went by the library's package, or by none when its function was native.
  for (const through of alias ? [finding.package, api.slice(0, api.lastIndexOf('.')), undefined] : [])
    entries.push({ ...finding, api: alias!, package: through, call: undefined });
  return entries.map(baselineKey);
}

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

function isEntry(value: unknown): value is BaselineEntry {
  return (
    isRecord(value) &&
    typeof value.api === 'string' &&
    [value.file, value.function, value.package, value.call].every(
      (field) => field === undefined || typeof field === 'string',
    )
  );
}

/** The entries of a baseline file. A missing file has none. */
export function readBaseline(file: string): BaselineEntry[] {
  return fs.existsSync(file) ? parseBaseline(readJsonText(file, MAX_MB.baseline), file) : [];
}

export function parseBaseline(text: string, file: string): BaselineEntry[] {
  if (/^(<{7}|={7}|>{7})/m.test(text)) {
    throw new UsageError(
      `${file} has merge conflict markers. Keep the entries of both sides and delete the markers.`,
    );
  }
  const data = parseJson(text, file);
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
  const bad = data.entries.findIndex((entry) => !isEntry(entry));
  if (bad >= 0) {
    throw new UsageError(
      `${file}: entries[${bad}] needs an "api", and "file", "function", "package" and "call" are strings`,
    );
  }
  return data.entries as BaselineEntry[];
}
