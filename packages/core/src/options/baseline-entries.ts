// What an entry of the baseline means: which findings it covers.
import type { FormerPlace, RecordedFinding } from '../model/file-record';
import { withoutSecrets } from '../support/call-text';
import { groupBy } from '../support/lists';
import { createMemo } from '../support/memo';
import { slashed } from '../support/paths';

/** A baseline file is `{ "version": 1, "entries": [...] }`. Each optional field makes an entry narrower. */
export interface BaselineEntry {
  file?: string;
  function?: string;
  api: string;
  package?: string;
  /** One call of the function. For a query with no frame of the project's, its statement. */
  call?: string;
  /** Who asked for a heavy call: a route, or the outermost function of the application. */
  from?: string;
  /** The file of that function, where it is not `file`. */
  fromFile?: string;
  /** The longest hold that it covers. */
  underMs?: number;
}

/** A finding as the baseline sees it: the entry that it would get, and what else decides whether one covers it. */
export interface Found
  extends BaselineEntry, Pick<RecordedFinding, 'alias' | 'statement' | 'measuredMs' | 'limitMs'> {
  formerly?: FormerPlace;
}

/** How many times as long a hold may take before the verdict on unchanged code changes. */
export const MARGIN = 3;
/** From this share of `stallMs`, a run's summary names a hold that the baseline does not know. */
export const NEAR_LIMIT = 1 / 2;
const LEAST_UNDER_MS = 20;

export const underMsFor = (measuredMs: number): number =>
  Math.max(Math.ceil((MARGIN * measuredMs) / 10) * 10, LEAST_UNDER_MS);

type Described = Omit<Found, 'underMs'> & Pick<RecordedFinding, 'awaited'>;

// This file's functions run for every finding of every test. So they spread no objects, which is slow on Node 20.
export function foundOf(finding: Described): Found {
  const { api, call, from, fromFile, alias, formerly, statement, measuredMs, limitMs, awaited } = finding;
  // Where a query is awaited is shown, but is not always known, so nothing may depend on it.
  const file = awaited ? undefined : finding.file;
  const isTimed =
    measuredMs !== undefined && (api === 'stall' || file === undefined || limitMs !== undefined);
  const underMs = isTimed ? underMsFor(measuredMs) : undefined;
  return {
    file,
    function: awaited ? undefined : finding.function,
    api,
    package: coversCallees({ api, file, underMs }) ? undefined : finding.package,
    call,
    from,
    fromFile,
    underMs,
    alias,
    formerly,
    statement,
    measuredMs,
    limitMs,
  };
}

/** Such an entry stands for all the time inside its function, whichever package that goes into. */
const coversCallees = ({ api, file, underMs }: BaselineEntry) =>
  api === 'stall' && file !== undefined && underMs !== undefined;

const shownCalls = createMemo<string>(5000);

function keyOf(entry: BaselineEntry, call?: string, from?: string, fromFile?: string): string {
  const { file = '', function: name, api } = entry;
  const through = coversCallees(entry) ? undefined : entry.package;
  const shown = call && shownCalls(call, () => withoutSecrets(call));
  const key = [slashed(file), name, api, through, shown].join('\0');
  return from === undefined ? key : [key, from, slashed(fromFile ?? '')].join('\0');
}

/** Equal for entries that stand for the same calls, whatever time they allow them. */
export const baselineKey = (entry: BaselineEntry): string =>
  keyOf(entry, entry.call, entry.from, entry.fromFile);

/** The keys of the entries for a finding, from its own to the widest. */
export function ownKeys(found: BaselineEntry): string[] {
  const keysFor = (from?: string, fromFile?: string) => [
    keyOf(found, found.call, from, fromFile),
    keyOf(found, undefined, from, fromFile),
  ];
  const { from, fromFile } = found;
  return from === undefined ? keysFor() : keysFor(from, fromFile).concat(keysFor(from), keysFor());
}

/** The keys that earlier releases gave a finding. Their entries have no `underMs`. */
export function earlierKeys({
  file,
  function: name,
  api,
  package: through,
  alias,
  formerly,
}: Found): string[] {
  // A stall in a library went by the library's package, or by none when its function was native.
  const packages = alias ? [through, api.slice(0, api.lastIndexOf('.')), undefined] : [];
  return [
    ...packages.map((each) => baselineKey({ file, function: name, api: alias!, package: each })),
    ...(formerly ? ownKeys({ ...formerly, api }) : []),
  ];
}

/** Gives the function that finds the entries which stand for a finding, however long that took. */
export function indexEntries<Entry extends BaselineEntry>(
  entries: readonly Entry[],
): (found: Found) => Entry[] {
  // Making a key is slow, and one test file reaches few of a project's files.
  const byFile = groupBy(entries, ({ file = '' }) => slashed(file));
  const indexes = createMemo<Map<string, Entry[]>>(Infinity);
  function withKey(key: string): Entry[] {
    const file = key.slice(0, key.indexOf('\0'));
    return indexes(file, () => groupBy(byFile.get(file) ?? [], baselineKey)).get(key) ?? [];
  }
  const withKeys = (keys: string[]) => [...new Set(keys)].flatMap(withKey);
  return (found) => {
    const own = withKeys(ownKeys(found));
    if (!found.alias && !found.formerly) return own;
    return own.concat(withKeys(earlierKeys(found)).filter(({ underMs }) => underMs === undefined));
  };
}

/** Whether an entry that stands for a finding also allows its time. */
export const allowsTimeOf = (
  { underMs = Infinity }: BaselineEntry,
  { measuredMs = 0 }: Pick<Found, 'measuredMs'>,
): boolean => measuredMs <= underMs;
