// Writes the lines of one thread. What many lines have in common is written only once.
import type { RecordedFinding } from '../../model/file-record';
import type { JournalLine, ProgramLine, RequestLine, Share } from '../../model/journal';
import type { Watch } from '../../watch/watch';
import { recordOf, testResultOf } from '../test-result';

const SPANS_PER_REQUEST = 10;

export function createJournal(write: (line: JournalLine) => void) {
  const findings = new Map<string, number>();
  const programs = new Map<string, number>();

  function numberOf(known: Map<string, number>, value: object, lineOf: (id: number) => JournalLine): number {
    const key = JSON.stringify(value);
    if (!known.has(key)) {
      write(lineOf(known.size));
      known.set(key, known.size);
    }
    return known.get(key)!;
  }

  function shareOf(recorded: RecordedFinding): Share {
    const { count, durationMs, longestMs, measuredMs, requests, target, targets, ...rest } = recorded;
    const finding = { ...rest, firstRequests: undefined };
    return [
      numberOf(findings, finding, (id) => ({ type: 'finding', id, finding })),
      { count, durationMs, longestMs, measuredMs, requests, target, targets },
    ];
  }

  function blockingOf(judged: Watch): RequestLine['blocking'] {
    const result = testResultOf('', judged, false)!;
    const { findings: found, advisories = [], timeline, omitted } = recordOf(result);
    return {
      heldMs: result.routes[0]!.heldMs,
      findings: found.map(shareOf),
      advisories: advisories.map(shareOf),
      timeline: timeline.slice(0, SPANS_PER_REQUEST),
      omitted,
      hidden: judged.tally.hidden,
    };
  }

  return {
    /** Gives the program's number. */
    addProgram: (program: Omit<ProgramLine, 'type' | 'id'>): number =>
      numberOf(programs, program, (id) => ({ type: 'program', id, ...program })),

    /** `judged` has counted the request, and judged its calls. */
    addRequest(request: Omit<RequestLine, 'type' | 'blocking'>, judged: Watch | undefined): void {
      write({ type: 'request', ...request, blocking: judged && blockingOf(judged) });
    },
  };
}

export type Journal = ReturnType<typeof createJournal>;
