// What all formats say of the two lists that `scan` reads in the source. Nothing here is escaped.
import { plural } from '@loopguard/core';
import type { Report, SourcePlace, Suspect } from '../model/types';
import { whyPartial } from '../model/why-partial';
import { firstOf } from './wording';

const HEAVY = 50;
const FIRST_SUSPECTS = 5;

interface SourceRow extends SourcePlace {
  /** An API, or a kind of shape. */
  what: string;
  hint: string;
}

export interface SourceSection {
  id: 'unreached' | 'suspects';
  title: string;
  /** The heading of the column `what`. */
  column: string;
  notes: string[];
  rows: SourceRow[];
  /** Counts what is left out when only the first `shown` rows are listed. */
  rest(shown: number): string | undefined;
  /** How many rows a short report lists. */
  usual: number;
}

function countsLeftOut(counts: (string | false)[]): string | undefined {
  const parts = counts.filter((part) => part !== false);
  return parts.length > 0 ? `Not listed: ${parts.join(' and ')}.` : undefined;
}

function unreachedSection(report: Report): SourceSection | undefined {
  const { unreached = [], summary } = report;
  if (unreached.length === 0) return undefined;
  const partial = whyPartial(report);
  const heavy = unreached.filter(({ weight }) => weight >= HEAVY).length;
  return {
    id: 'unreached',
    title: 'Blocking calls that no test reached',
    column: 'Call',
    notes: [
      describeReach(summary.source!),
      ...(partial.length > 0 ? [`This list is longer than it should be: ${partial.join('; ')}.`] : []),
    ],
    rows: unreached.map((call) => ({ ...call, what: call.api })),
    usual: heavy,
    rest(shown) {
      const lighter = unreached.slice(Math.max(shown, heavy));
      return countsLeftOut([
        shown < heavy && plural(heavy - shown, 'more heavy call'),
        lighter.length > 0 && `${plural(lighter.length, 'lighter call')}, such as ${lighter[0]!.api}`,
      ]);
    },
  };
}

function describeReach({ calls, reached, allowed }: NonNullable<Report['summary']['source']>): string {
  const others = allowed > 0 ? ` Rules allow ${allowed} of the others.` : '';
  return `The tests reached ${reached} of ${plural(calls, 'blocking call')} in the source's functions.${others}`;
}

const holdsLoop = ({ kind }: Suspect) => kind !== 'serial-await';

function suspectsSection({ suspects = [] }: Report): SourceSection | undefined {
  if (suspects.length === 0) return undefined;
  const holding = suspects.filter(holdsLoop);
  const awaits = suspects.filter((suspect) => !holdsLoop(suspect));
  return {
    id: 'suspects',
    title: 'Code that may turn slow on large input',
    column: 'Shape',
    notes:
      holding.length > 0 ? ['Read in the source, and not measured. expectToScale measures a function.'] : [],
    rows: [...holding, ...awaits].map((suspect) => ({ ...suspect, what: suspect.kind })),
    usual: Math.min(holding.length, FIRST_SUSPECTS),
    rest(shown) {
      const serial = Math.min(awaits.length, suspects.length - shown);
      return countsLeftOut([
        shown < holding.length && plural(holding.length - shown, 'more suspect'),
        serial > 0 && `${plural(serial, 'serial await')} that could run in parallel`,
      ]);
    },
  };
}

export const sourceSections = (report: Report): SourceSection[] =>
  [unreachedSection(report), suspectsSection(report)].filter((section) => section !== undefined);

/** What is said of the source beside the sections. */
export function sourceNotes({ summary: { source }, unreached }: Report): string[] {
  if (!source) return [];
  const { calls, unparsed } = source;
  return [
    calls > 0 && unreached?.length === 0 && describeReach(source),
    unparsed.length > 0 &&
      `${plural(unparsed.length, 'source file')} could not be parsed: ${firstOf(unparsed, 2)}`,
  ].filter((note) => note !== false);
}

export const functionOf = ({ function: name }: SourcePlace): string | undefined =>
  name === '<anonymous>' ? undefined : name;
