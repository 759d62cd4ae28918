// What is kept of a test until its file ends. A file can have thousands, so it is small.
import { hintOfCalls } from '../finding/hint';
import { identityOf } from '../finding/known';
import type { Entry } from '../finding/tally';
import type { RecordedFinding, RouteRecord, Span, TestRecord } from '../model/file-record';
import { now } from '../support/builtins';
import type { Watch } from '../watch/watch';

export interface TestResult extends Omit<TestRecord, 'findings' | 'timeline' | 'advisories'> {
  entries: Entry[];
  advisories: Entry[];
  timeline: number[];
  routes: RouteRecord[];
}

/** Gives nothing for a test that has nothing to tell. */
export function testResultOf(
  name: string,
  watch: Watch,
  failed: boolean,
  endedAt = now(),
): TestResult | undefined {
  const { tally, advisories, requests, startedAt } = watch;
  if (tally.entries.size + advisories.entries.size + requests.routes.size === 0) return undefined;
  return {
    name,
    durationMs: endedAt - startedAt,
    failed,
    entries: [...tally.entries.values()],
    advisories: [...advisories.entries.values()],
    timeline: tally.timeline.slice(),
    routes: [...requests.routes.values()],
    omitted: tally.omitted.count,
  };
}

function recordedFinding(entry: Entry): RecordedFinding {
  const { site, count, durationMs, longestMs, group, route, requests, firstRequests, targets } = entry;
  const ofCalls = {
    hint: hintOfCalls(site, longestMs),
    count,
    durationMs,
    longestMs,
    group,
    route,
    requests,
    firstRequests,
    target: targets[0],
    targets: targets.length > 1 ? targets.filter((target) => target !== undefined) : undefined,
  };
  // Spreading several objects is slow on Node 20, and a file can have thousands of findings.
  return Object.assign(
    {},
    site.finding,
    ofCalls,
    Object.assign(identityOf(entry), { baselined: entry.baselined }),
  );
}

export function recordOf({
  name,
  durationMs,
  failed,
  omitted,
  entries,
  advisories,
  timeline,
}: TestResult): TestRecord {
  const spanAt = (_: unknown, index: number) => timeline.slice(3 * index, 3 * index + 3) as Span;
  return {
    ...{ name, durationMs, failed, omitted },
    findings: entries.map(recordedFinding),
    timeline: Array.from({ length: timeline.length / 3 }, spanAt),
    ...(advisories.length > 0 && { advisories: advisories.map(recordedFinding) }),
  };
}
