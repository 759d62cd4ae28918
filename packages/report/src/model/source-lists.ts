// What the scans among the runs read in the source, taken together.
import path from 'node:path';
import { compareText, rebaser } from './paths';
import { sum } from './totals';
import type { Report, Run, Site, SourcePlace, Summary } from './types';

type SourceLists = Required<Pick<Report, 'unreached' | 'suspects'>> & { counts: Summary['source'] };

/** Nobody waits for the event loop of a release script or a migration. */
const isTool = ({ file }: SourcePlace) =>
  /(^|\/)(scripts?|tools?|bin|extra|migrations?|seed(er)?s|bench(marks?)?|examples?)\//.test(file);

const byUrgency = (a: SourcePlace, b: SourcePlace) =>
  Number(b.servesRequests) - Number(a.servesRequests) ||
  Number(isTool(a)) - Number(isTool(b)) ||
  compareText(a.file, b.file) ||
  a.line - b.line ||
  a.column - b.column;

/** One item for each place. Every shard of a scan has them all. */
function merged<Item extends SourcePlace>(items: Item[], pick: (first: Item, next: Item) => Item): Item[] {
  const byPlace = new Map<string, Item>();
  for (const item of items) {
    const key = [item.file, item.line, item.column].join('\0');
    const first = byPlace.get(key) ?? item;
    byPlace.set(key, { ...pick(first, item), servesRequests: first.servesRequests || item.servesRequests });
  }
  return [...byPlace.values()].sort(byUrgency);
}

/** Paths become relative to `folder`. `sites` tell what a run that was no scan has reached. */
export function sourceListsOf(
  runs: readonly Run[],
  folder: string,
  sites: readonly Site[],
): SourceLists | undefined {
  const sources = runs.flatMap(({ source, folder: from }) => {
    if (!source) return [];
    const move = rebaser(from, folder);
    const moved = <Item extends SourcePlace>(item: Item) => ({ ...item, file: move(item.file) });
    return {
      folder: path.posix.join(from, source.folder),
      files: source.files,
      unparsed: source.unparsed.map(move),
      calls: source.calls.map(moved),
      suspects: source.suspects.map(moved),
    };
  });
  if (sources.length === 0) return undefined;

  const lineOf = ({ api, file, line }: Pick<Site, 'api' | 'file' | 'line'>) => [api, file, line].join('\0');
  const allCalls = sources.flatMap(({ calls }) => calls);
  // A site tells only its line. So it marks calls as reached only on lines where no scan has seen which call it was.
  const seenByScans = new Set(allCalls.filter(({ state }) => state === 'reached').map(lineOf));
  const seenElsewhere = new Set(sites.map(lineOf).filter((line) => !seenByScans.has(line)));
  const calls = merged(
    allCalls.map((call) => (seenElsewhere.has(lineOf(call)) ? { ...call, state: 'reached' as const } : call)),
    (first, next) => (next.state === 'reached' || first.state === 'allowed' ? next : first),
  );
  const count = (wanted: string) => calls.filter(({ state }) => state === wanted).length;
  return {
    unreached: calls
      .flatMap(({ state, ...call }) => (state === 'unreached' ? call : []))
      .sort((a, b) => b.weight - a.weight),
    suspects: merged(
      sources.flatMap(({ suspects }) => suspects),
      (first) => first,
    ),
    counts: {
      files: sum(
        [...new Map(sources.map((source) => [source.folder, source.files])).values()],
        (files) => files,
      ),
      unparsed: [...new Set(sources.flatMap(({ unparsed }) => unparsed))].sort(compareText),
      calls: calls.length,
      reached: count('reached'),
      allowed: count('allowed'),
    },
  };
}
