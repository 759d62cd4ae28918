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
    from: caller && (route ?? caller.from),
    fromFile: route === undefined ? caller?.fromFile : undefined,
    awaited: isAwaited || undefined,
    measuredMs,
    limitMs,
  } satisfies Partial<RecordedFinding>;
}

const foundFor = (entry: Judged): Found => foundOf(Object.assign(identityOf(entry), entry.site.finding));

export function isBaselined(entry: Judged, { baseline }: Settings): boolean {
  const { site } = entry;
  if (!site.mayBeKnown) return false;
  const find = () => baseline.entriesFor(foundFor(entry));
  // Only the entries for a heavy call depend on more than its site: on its route.
  const entries = site.caller ? find() : (site.lookedUp.entries ??= find());
  return entries.some((known) => allowsTimeOf(known, entry));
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
