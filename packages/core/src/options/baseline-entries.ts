// What an entry of the baseline means: which findings it covers.
import type { FormerPlace, RecordedFinding } from '../model/file-record';
import { withoutSecrets } from '../support/call-text';
import { createMemo } from '../support/memo';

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

export function foundOf(finding: Described): Found {
  const { api, call, from, fromFile, alias, formerly, statement, measuredMs, limitMs, awaited } = finding;
  // Where a query is awaited is shown, but is not always known, so nothing may depend on it.
  const [file, name] = awaited ? [] : [finding.file, finding.function];
  const isTimed =
    measuredMs !== undefined && (api === 'stall' || file === undefined || limitMs !== undefined);
  const underMs = isTimed ? underMsFor(measuredMs) : undefined;
  const through = coversCallees({ api, file, underMs }) ? undefined : finding.package;
  const entry = { file, function: name, api, package: through, call, from, fromFile, underMs };
  return { ...entry, alias, formerly, statement, measuredMs, limitMs };
}

/** Such an entry stands for all the time inside its function, whichever package that goes into. */
const coversCallees = ({ api, file, underMs }: BaselineEntry) =>
  api === 'stall' && file !== undefined && underMs !== undefined;

/** Equal for entries that stand for the same calls, whatever time they allow them. */
export function baselineKey(entry: BaselineEntry): string {
  const { file, function: name, api, call, from, fromFile } = entry;
  const site = [
    file,
    name,
    api,
    coversCallees(entry) ? undefined : entry.package,
    call && withoutSecrets(call),
  ];
  const parts = from === undefined ? site : [...site, from, fromFile];
  return parts
    .map((part, index) => (index === 0 || index === 6 ? part?.replaceAll('\\', '/') : part))
    .join('\0');
}

/** The keys of the entries for a finding, from its own to the widest. */
export function ownKeys(found: BaselineEntry): string[] {
  const callers =
    found.from === undefined
      ? [found]
      : [found, { ...found, fromFile: undefined }, { ...found, from: undefined }];
  return callers.flatMap((each) => [each, { ...each, call: undefined }]).map(baselineKey);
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
  const byKey = new Map<string, Entry[]>();
  for (const entry of entries) {
    const key = baselineKey(entry);
    if (!byKey.get(key)?.push(entry)) byKey.set(key, [entry]);
  }
  const withKeys = (keys: string[]) => [...new Set(keys)].flatMap((key) => byKey.get(key) ?? []);
  const find = (found: Found) => [
    ...withKeys(ownKeys(found)),
    ...withKeys(earlierKeys(found)).filter(({ underMs }) => underMs === undefined),
  ];
  // Test after test makes the same calls, and only their times differ.
  const once = createMemo<Entry[]>(5000);
  return (found) => {
    const { file, function: name, api, package: through, call, from, fromFile, alias, formerly } = found;
    const fields = [file, name, api, through, call, from, fromFile, alias, formerly, coversCallees(found)];
    return once(JSON.stringify(fields), () => find(found)).slice();
  };
}

/** Whether an entry that stands for a finding also allows its time. */
export const allowsTimeOf = ({ underMs = Infinity }: BaselineEntry, { measuredMs = 0 }: Found): boolean =>
  measuredMs <= underMs;
