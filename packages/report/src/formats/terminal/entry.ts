import { formatMs, plural, quote } from '@loopguard/core';
import { isOnlyInServers } from '../../model/servers';
import { sum } from '../../model/totals';
import type { Site } from '../../model/types';
import type { Entry, RankedSite } from '../../ranking/entries';
import { LEADERS } from '../../ranking/folds';
import { condense, worstOf } from '../../ranking/shares';
import type { Share } from '../../ranking/shares';
import { formatCount, moreRoutes, requestsOfShare, soleTarget, timeOfShare } from '../harm-wording';
import { hotLinesOf, nameOfTest, placeOf, throughOf } from '../wording';
import { clip, columnsOf, flow, indent, wrap } from './lines';
import type { Cell, Colors } from './lines';

export interface Style {
  colors: Colors;
  width: number;
  /** `brief` has no targets, tests or fixes. `all` leaves out no site or route. */
  detail: 'brief' | 'usual' | 'all';
}

const MAX_TARGET = 40;
const MAX_HINT = 400;
const NUMBER_WIDTH = 5;

const numberOf = (rank: number): Cell => ({ text: `${rank}. `.padStart(NUMBER_WIDTH) });

const showTarget = (target: string) => clip(quote(target), MAX_TARGET);

export function siteCells(
  { site, advisory, shares }: RankedSite,
  style: Style,
  alone = true,
): (Cell | false)[] {
  const { colors, detail } = style;
  const target = detail === 'brief' ? undefined : soleTarget(site);
  const through = throughOf(site);
  const share = worstOf(shares);
  // An entry's routes give the time of its only site.
  const time = share ? !alone && timeOfShare(share) : formatMs(site.durationMs);
  // Beneath a route, the calls that the site also made outside requests would read as that route's.
  const count = share ? sum(shares, (each) => each.count) : site.count;
  const repeats = count > (share ? sum(shares, ({ requests }) => requests) : 1);
  const call = site.api + (target === undefined ? '' : `(${showTarget(target)})`);
  return [
    { text: repeats ? `${call} ×${formatCount(count)}` : call, paint: share ? undefined : colors.bold },
    time !== false && { text: time },
    { text: placeOf(site), paint: colors.cyan, whole: true },
    site.function !== '<anonymous>' && { text: site.function ?? '' },
    through !== undefined && { text: `through ${through}`, paint: colors.dim },
    advisory && { text: '(advisory)', paint: colors.yellow },
    !advisory && detail === 'all' && { text: site.severity, paint: colors.dim },
  ];
}

function shareCells(share: Share, { colors, width }: Style): Cell[] {
  const more = moreRoutes(share.others);
  return [
    { text: clip(share.route, width - NUMBER_WIDTH - more.length) + more, paint: colors.bold },
    { text: timeOfShare(share), paint: share.firstOnly ? undefined : colors.red },
    { text: requestsOfShare(share) },
  ];
}

function routeLines({ shares }: Entry, number: Cell, style: Style): string[] {
  const shown = style.detail === 'all' ? shares : condense(shares, style.detail === 'brief' ? 2 : undefined);
  return shown.flatMap((share, index) =>
    flow(index === 0 ? number : indent(number.text.length), shareCells(share, style), style.width),
  );
}

/** An entry in one line, where that fits. */
export function recapLines({ shares, sites }: Entry, rank: number, style: Style): string[] {
  const share = worstOf(shares);
  const cells = share
    ? [...shareCells(share, style), { text: sites[0]!.site.api }]
    : siteCells(sites[0]!, { ...style, detail: 'brief' });
  return flow(numberOf(rank), cells, style.width);
}

/** As many whole targets as fit, and at least one. */
function someTargets(targets: readonly string[], room: number): string {
  const texts = targets.map(
    (_, last) =>
      `several, such as ${targets
        .slice(0, last + 1)
        .map(showTarget)
        .join(', ')}`,
  );
  return texts.findLast((text) => columnsOf(text) <= room) ?? texts[0] ?? 'several';
}

const placeOfFunction = (site: Site) => `${site.file} ${site.function}`;

function firstTest({ tests }: Site, room: number): string {
  const rest = tests.length > 1 ? ` and ${formatCount(tests.length - 1)} more` : '';
  return clip(nameOfTest(tests[0]!), room - columnsOf(rest)) + rest;
}

export function entryLines(entry: Entry, rank: number, style: Style): string[] {
  const { colors, width, detail } = style;
  const number = numberOf(rank);
  const body = indent(number.text.length);
  const label = (text: string) => ({ text: body.text + text.padEnd(6), paint: colors.dim });
  const room = width - label('').text.length;
  const served = entry.shares.length > 0;
  const sites = detail === 'all' ? entry.sites : entry.sites.slice(0, LEADERS);
  const rest = entry.sites.length + entry.folded - sites.length;
  // What only a first request does moves to start-up as a whole.
  const oneFix =
    detail !== 'all' &&
    worstOf(entry.shares)?.firstOnly &&
    new Set(sites.map(({ site }) => placeOfFunction(site))).size === 1;
  const hints = sites.map((one) => (oneFix ? sites[0]! : one).site.hint);

  const siteLines = sites.flatMap((one, index) => {
    const { site } = one;
    const lines = flow(served ? body : number, siteCells(one, style, sites.length + rest === 1), width);
    if (detail === 'brief') return lines;
    if (site.targets) {
      lines.push(...flow(label('on'), [{ text: someTargets(site.targets, room) }], width));
    }
    if (site.statement !== undefined)
      lines.push(...wrap(label('sql'), clip(site.statement, 2 * room - 20), width));
    if (site.hotLines) {
      lines.push(
        ...flow(
          label('hot'),
          hotLinesOf(site).map((text) => ({ text, whole: true })),
          width,
        ),
      );
    }
    const inside = site.packageLines ?? [];
    // The lines of a stall are only where samples fell.
    if (detail === 'all' ? inside.length > 0 : site.kind === 'call' && inside.length > (site.file ? 1 : 0)) {
      lines.push(
        ...flow(
          label('from'),
          inside.map((text) => ({ text, whole: true })),
          width,
        ),
      );
    }
    if (!served || detail === 'all') {
      lines.push(
        ...flow(label(isOnlyInServers(site) ? 'in' : 'test'), [{ text: firstTest(site, room) }], width),
      );
    }
    return hints[index + 1] === hints[index]
      ? lines
      : [...lines, ...wrap(label('fix'), clip(hints[index]!, MAX_HINT), width, colors.green)];
  });
  return [
    ...routeLines(entry, number, style),
    ...siteLines,
    ...(rest > 0 ? wrap(body, `and ${plural(rest, 'more site')} in these requests`, width, colors.dim) : []),
  ];
}
