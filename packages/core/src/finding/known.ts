// What the baseline makes of a finding.
import type { RecordedFinding } from '../model/file-record';
import { allowsTimeOf, foundOf, type BaselineEntry, type Found } from '../options/baseline-entries';
import type { Settings } from '../rules/settings';
import { plural } from '../support/text';
import type { Entry } from './tally';

type Judged = Pick<Entry, 'site' | 'route' | 'measuredMs' | 'limitMs'>;

/** The fields of a record that only the baseline needs. */
export function identityOf({ site, route, measuredMs, limitMs }: Judged) {
  const { call, formerCall, path, caller, isAwaited } = site;
  const { file, function: name, package: through } = site.finding;
  return {
    call,
    alias: path.rule.alias,
    formerly: formerCall ? { file, function: name, package: through, call: formerCall } : path.hold?.formerly,
    ...(caller && (route === undefined ? caller : { from: route })),
    awaited: isAwaited || undefined,
    measuredMs,
    limitMs,
  } satisfies Partial<RecordedFinding>;
}

const foundFor = (entry: Judged): Found => foundOf({ ...entry.site.finding, ...identityOf(entry) });

export function isBaselined(entry: Judged, { baseline }: Settings): boolean {
  if (!entry.site.mayBeKnown) return false;
  const found = foundFor(entry);
  return baseline.entriesFor(found).some((known) => allowsTimeOf(known, found));
}

/** The entries that would cover the call if somebody else had asked for it. */
export const knownFromOthers = (entry: Judged, { baseline }: Settings): BaselineEntry[] =>
  entry.site.mayBeKnown && entry.site.caller ? baseline.entriesOfAnyCaller(foundFor(entry)) : [];

/** For a finding that the baseline nearly covers: why it does not. */
export function whyNotKnown(entry: Judged, settings: Settings): string | undefined {
  if (settings.baseline.size === 0) return undefined;
  const outgrown = settings.baseline.entriesFor(foundFor(entry))[0] ?? entry.site.path.hold?.outgrown;
  if (outgrown) {
    const where = outgrown.api === 'stall' ? `in ${outgrown.function ?? outgrown.package}` : 'for this call';
    return `covers up to ${outgrown.underMs} ms ${where}`;
  }
  const callers = [...new Set(knownFromOthers(entry, settings).map(({ from }) => from!))];
  if (callers.length === 0) return undefined;
  const rest = callers.length > 3 ? ` and ${plural(callers.length - 3, 'other')}` : '';
  return `knows this call only from ${callers.slice(0, 3).join(', ')}${rest}`;
}
