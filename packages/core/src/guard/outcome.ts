// What is kept of a test with findings until its file ends. A file can have thousands, so it is small.
import type { Entry } from '../finding/tally';
import type { Span, TestRecord } from '../model/file-record';
import type { Watch } from '../watch/watch';
import { now } from '../support/builtins';

export interface Outcome extends Omit<TestRecord, 'findings' | 'timeline'> {
  entries: Entry[];
  timeline: number[];
}

export function outcomeOf(name: string, { tally, startedAt }: Watch, failed: boolean): Outcome {
  return {
    name,
    durationMs: now() - startedAt,
    failed,
    entries: [...tally.entries.values()],
    timeline: tally.timeline.slice(),
    omitted: tally.omitted.count,
  };
}

export function recordOf({ entries, timeline, ...test }: Outcome): TestRecord {
  const findings = entries.map(({ site, count, durationMs, target }) => ({
    ...site.finding,
    count,
    durationMs,
    ...(target !== undefined && { target }),
    call: site.call,
    alias: site.path?.rule.alias,
    baselined: site.baselined,
  }));
  const spanAt = (_: unknown, index: number) => timeline.slice(3 * index, 3 * index + 3) as Span;
  return { ...test, findings, timeline: Array.from({ length: timeline.length / 3 }, spanAt) };
}
