import { foundOf, indexEntries, underMsFor } from '@loopguard/core';
import type { FormerPlace, Found, RecordedFinding } from '@loopguard/core';
import { coverageOf, moveEntry, nearLimit } from './coverage';
import { commonFolder, rebaser } from './paths';
import { siteKey } from './sites';
import { testFilesOf } from './test-files';
import { roundMs, sum } from './totals';
import type { Report, Site } from './types';
import { whyPartial } from './why-partial';

export interface Comparison {
  new: Site[];
  fixed: Site[];
  /** Baselined sites included, so that adding to the baseline does not look like a gain. */
  blockedMs: { before: number; after: number };
  /** Why a site may only seem new or fixed. */
  caveats: string[];
}

/** A finding, with its paths relative to the folder that both reports share. */
interface Compared {
  site: string;
  found: Found;
  /** It stayed under its limit, so it is neither new nor fixed. It shows that the hold was there, though. */
  isNear: boolean;
  longestMs: number;
  /** For a stall: its function, and those that it was seen with, above it and beneath it. */
  place: string;
  around: string[];
}

function findingsIn(report: Report, folder: string): Compared[] {
  const move = rebaser(report.folder, folder);
  const placeOf = ({ file, function: name, package: through }: FormerPlace) =>
    file === undefined ? `${through}` : `${move(file)}\0${name}`;
  const compared = (finding: RecordedFinding, isNear: boolean): Compared => {
    const { stack, hotLines = [], formerly, measuredMs, longestMs, durationMs } = finding;
    const others = [...stack, ...hotLines].filter((frame) => frame.package === undefined);
    return {
      site: siteKey(finding),
      found: moveEntry(foundOf(finding), move),
      isNear,
      longestMs: measuredMs ?? longestMs ?? durationMs,
      place: placeOf(finding),
      around: finding.api === 'stall' ? [...others, ...(formerly ? [formerly] : [])].map(placeOf) : [],
    };
  };
  return testFilesOf(report.runs, report.folder).flatMap(({ tests }) =>
    tests.flatMap((test) => [
      ...test.findings.map((finding) => compared(finding, false)),
      ...nearLimit(test).map((finding) => compared(finding, true)),
    ]),
  );
}

/** Handlers that share a function's name differ in their `call`, which a stored report may lack. */
function isSameHold(a: Compared, b: Compared): boolean {
  if (a.place !== b.place) return a.around.includes(b.place) || b.around.includes(a.place);
  return a.found.call === b.found.call || !a.found.call || !b.found.call;
}

/** Gives the function that finds the same call among `others`. Either may be the wider one, as a stored report's is. */
function counterpartsIn(others: Compared[]): (one: Compared) => Compared[] {
  const byEntry = new Map(others.map((other) => [{ ...other.found, underMs: undefined }, other]));
  const wider = indexEntries([...byEntry.keys()]);
  const byFound = new Map(others.map((other) => [other.found, other]));
  const narrower = coverageOf([...byFound.keys()]);
  const stalls = others.filter(({ found }) => found.api === 'stall');
  return (one) => {
    // Time that is spread evenly may go to a function in one run, and to its caller in the next.
    if (one.found.api === 'stall' && stalls.some((other) => isSameHold(one, other)))
      return stalls.filter((other) => isSameHold(one, other));
    return [
      ...wider(one.found).map((entry) => byEntry.get(entry)!),
      ...narrower({ ...one.found, underMs: undefined }).map((found) => byFound.get(found)!),
    ];
  };
}

/** Those of `own` that the others lack. With `orGrown`, also timed ones that are beyond the baseline's margin. */
function sitesOnlyIn({ sites }: Report, own: Compared[], others: Compared[], orGrown: boolean): Site[] {
  const counterpartsOf = counterpartsIn(others);
  const unmatched = own.filter((one) => {
    if (one.isNear) return false;
    const counterparts = counterpartsOf(one);
    const isTimed = orGrown && one.found.underMs !== undefined;
    return !counterparts.some((other) => !isTimed || one.longestMs <= underMsFor(other.longestMs));
  });
  const wanted = new Set(unmatched.map(({ site }) => site));
  return sites.filter((site) => wanted.has(siteKey(site)));
}

/** Calls are told apart as in the baseline, so one that moved is neither new nor fixed. */
export function compareReports(after: Report, before: Report): Comparison {
  // One of the two may cover only a package of the other. Unrelated folders are two copies of a project.
  const outer = commonFolder([after.folder, before.folder]);
  const nested = outer === after.folder || outer === before.folder;
  const findingsOf = (report: Report) => findingsIn(report, nested ? outer : report.folder);
  const [now, then] = [findingsOf(after), findingsOf(before)];
  const total = (report: Report) => roundMs(sum(report.sites, (site) => site.durationMs));
  const caveat = (sites: Site[], other: Report, text: string) => {
    const reasons = whyPartial(other);
    return sites.length > 0 && reasons.length > 0 ? [`${text}: ${reasons.join('; ')}.`] : [];
  };
  const [added, fixed] = [sitesOnlyIn(after, now, then, true), sitesOnlyIn(before, then, now, false)];
  return {
    new: added,
    fixed,
    blockedMs: { before: total(before), after: total(after) },
    caveats: [
      ...caveat(added, before, 'The earlier run may just have missed the new sites'),
      ...caveat(fixed, after, 'This run may just have missed the fixed sites'),
    ],
  };
}
