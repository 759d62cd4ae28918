// What `expectToScale` says.
import type { SizeResult } from '../model/public-types';
import { escapeControls, formatMs, withCommas } from '../support/text';
import { powerOf, sizesToCompare } from './growth';
import type { Verdict } from './search';
import type { HotSpot } from './tools';

function describeGrowth({ growth, curve }: Verdict, spot: HotSpot | string): string {
  if (growth === 'flat') return 'is about the same at every size';
  if (growth === 'linear') return 'grows in line with the input';
  if (growth === 'exponential') return 'is exponential in the size of the input';
  // Caches make every slope a little steeper, and V8 copies each key of a larger object more slowly.
  const isCopy = typeof spot !== 'string' && spot.shape?.kind === 'growing-copy';
  const power = isCopy ? 2 : Math.round(powerOf(curve) - 0.2);
  if (power > 3) return `is polynomial in the size of the input, about n^${power}`;
  return `is ${power === 3 ? 'cubic' : 'quadratic'} in the size of the input`;
}

function table(sizes: SizeResult[]): string[] {
  const rows = sizesToCompare(sizes).map(({ n, longestMs }, at, shown) => {
    const before = shown[at - 1];
    const times = (now: number, then: number) => `${(now / then).toFixed(1)}×`;
    const change = before?.longestMs
      ? `${times(n, before.n)} the input, ${times(longestMs, before.longestMs)} the hold`
      : '';
    return [withCommas(n), formatMs(longestMs), change] as const;
  });
  return [['n', 'longest hold', ''], ...rows].map(([n, hold, change]) =>
    `${n.padStart(11)}${hold.padStart(15)}   ${change}`.trimEnd(),
  );
}

/** The first size that was measured to reach the limit, or else one that the curve leads to. */
function whereLimitIsPassed(sizes: SizeResult[], { growth, curve }: Verdict, stallMs: number): string {
  const { top, upper } = curve;
  const limit = `${stallMs} ms`;
  if (top.longestMs >= stallMs) {
    const below = sizes.findLastIndex(({ longestMs }) => longestMs < stallMs);
    const first = withCommas(sizes[below + 1]!.n);
    if (below < 0) return `It is over ${limit} already at n = ${first}.`;
    return `It passes ${limit} between n = ${withCommas(sizes[below]!.n)} and n = ${first}.`;
  }
  const toGo = Math.log(stallMs / top.longestMs) / upper;
  const n = top.n * (growth === 'exponential' ? 1 + toGo : Math.exp(toGo));
  const unit = 10 ** Math.floor(Math.log10(n));
  // Rounding must not lead back to a size that was measured to be under the limit.
  const rounded = Math.max(Math.round(n / unit), Math.floor(top.n / unit) + 1) * unit;
  return `At this rate it passes ${limit} by about n = ${withCommas(rounded)}.`;
}

const LIMIT_INPUT = 'or limit the size of the input, and give that limit as upTo';

export function fixFor({ growth }: Verdict, spot: HotSpot | undefined): string {
  const isSuperlinear = growth === 'polynomial' || growth === 'exponential';
  if (spot && (!isSuperlinear || spot.knowsCause)) return spot.finding.hint;
  if (!isSuperlinear)
    return 'split the work up and await setImmediate between the parts, or run it in a worker thread';
  const { shape, finding } = spot ?? {};
  if (shape && growth === 'polynomial')
    return shape.line === finding?.line ? shape.hint : shape.hint.replace(/^this/, `line ${shape.line}`);
  if (finding?.package)
    return `the time went into ${finding.package}: see that each call gives it only what is new, upgrade or replace it, ${LIMIT_INPUT}`;
  return growth === 'exponential'
    ? `remember each result so that nothing is worked out twice, ${LIMIT_INPUT}`
    : `for each item this goes over the others again, as a search, a copy, shift and splice do: use a Map or a Set, add at the end and read by index, ${LIMIT_INPUT}`;
}

export interface Failure {
  verdict: Verdict;
  sizes: SizeResult[];
  stallMs: number;
  upTo: number | undefined;
  /** Where the time went, or why that is not known. */
  spot: HotSpot | string;
  fix: string;
}

function placeRows(spot: Failure['spot']): [label: string, text: string][] {
  if (typeof spot === 'string') return [['your code', `not known: ${spot}`]];
  const { finding, through } = spot;
  const rows: [string, string][] = [];
  if (finding.file)
    rows.push(['your code', `${finding.file}:${finding.line}:${finding.column}  ${finding.function}`]);
  if (through)
    rows.push([
      finding.file ? 'through' : 'package',
      `${through.package}  ${through.file}:${through.line}  ${through.function}`,
    ]);
  return rows;
}

export function failureMessage({ verdict, sizes, stallMs, upTo, spot, fix }: Failure): string {
  const { n, longestMs } = verdict.curve.top;
  const headline =
    upTo === undefined
      ? `the hold of the event loop ${describeGrowth(verdict, spot)}`
      : `the event loop was held for ${formatMs(longestMs)} at n = ${withCommas(n)}, and the limit is ${stallMs} ms up to n = ${withCommas(upTo)}`;
  const growth = upTo !== undefined && sizes.length > 2 ? `The hold ${describeGrowth(verdict, spot)}. ` : '';
  const rows = [...placeRows(spot), ['fix', fix] as const];
  return [
    headline,
    table(sizes).join('\n'),
    `  ${growth}${whereLimitIsPassed(sizes, verdict, stallMs)}`,
    rows.map(([label, text]) => `    ${label.padEnd(12)}${escapeControls(text)}`).join('\n'),
  ].join('\n\n');
}

export function doubtMessage(sizes: SizeResult[], doubt: string): string {
  const holds = sizesToCompare(sizes).map(
    ({ n, longestMs }) => `${formatMs(longestMs)} at n = ${withCommas(n)}`,
  );
  return (
    `expectToScale passed without proof: it cannot tell how the hold grows from ${holds.join(', ')}, and ${doubt}. ` +
    'Give it upTo, the largest size that you expect.'
  );
}
