import { formatMs, plural, quote } from '@loopguard/core';
import type { Site } from '../../model/types';
import type { Entry, RankedSite } from '../../ranking/entries';
import { LEADERS } from '../../ranking/folds';
import {
  ADVISORY,
  firstShares,
  formatCount,
  requestsOfShare,
  soleTarget,
  timeOfShare,
} from '../harm-wording';
import { nameOfTest, placeOf, throughOf } from '../wording';
import { clip, columnsOf, flow, indent, wrap } from './lines';
import type { Cell, Colors } from './lines';

export interface Style {
  colors: Colors;
  width: number;
  /** `brief` has no targets, tests or fixes. `all` leaves out no site or route. */
  detail: 'brief' | 'usual' | 'all';
}

const MAX_ROUTES = 3;
const MAX_TARGET = 40;
const MAX_HINT = 400;

const showTarget = (target: string) => clip(quote(target), MAX_TARGET);

export function siteCells(
  { site, advisory, shares }: RankedSite,
  style: Style,
  alone = true,
): (Cell | false)[] {
  const { colors, detail } = style;
  const target = detail === 'brief' ? undefined : soleTarget(site);
  const through = throughOf(site);
  const [share] = shares;
  // An entry's routes give the time of its only site.
  const time = share ? !alone && timeOfShare(share) : formatMs(site.durationMs);
  const repeats = share
    ? site.count > shares.reduce((all, { requests }) => all + requests, 0)
    : site.count > 1;
  const call = site.api + (target === undefined ? '' : `(${showTarget(target)})`);
  return [
    { text: repeats ? `${call} ×${formatCount(site.count)}` : call, paint: share ? undefined : colors.bold },
    time !== false && { text: time },
    { text: placeOf(site), paint: colors.cyan, whole: true },
    site.function !== '<anonymous>' && { text: site.function ?? '' },
    through !== undefined && { text: `through ${through}`, paint: colors.dim },
    advisory && { text: `(${ADVISORY})`, paint: colors.yellow },
    !advisory && detail === 'all' && { text: site.severity, paint: colors.dim },
  ];
}

function routeLines({ shares }: Entry, number: Cell, { colors, width, detail }: Style): string[] {
  const shown = detail === 'all' ? shares : firstShares(shares, detail === 'brief' ? 2 : MAX_ROUTES);
  return shown.flatMap((share, index) => {
    const cells = [
      { text: share.route, paint: share === shares[index] ? colors.bold : undefined },
      { text: timeOfShare(share), paint: share.firstOnly ? undefined : colors.red },
      { text: requestsOfShare(share) },
    ];
    return flow(index === 0 ? number : indent(number.text.length), cells, width);
  });
}

function firstTest({ tests }: Site, room: number): string {
  const rest = tests.length > 1 ? ` and ${formatCount(tests.length - 1)} more` : '';
  return clip(nameOfTest(tests[0]!), room - columnsOf(rest)) + rest;
}

export function entryLines(entry: Entry, rank: number, style: Style): string[] {
  const { colors, width, detail } = style;
  const number = { text: `${rank}. `.padStart(5) };
  const body = indent(number.text.length);
  const label = (text: string) => ({ text: body.text + text.padEnd(6), paint: colors.dim });
  const served = entry.shares.length > 0;
  const sites = detail === 'all' ? entry.sites : entry.sites.slice(0, LEADERS);
  const rest = entry.sites.length + entry.folded - sites.length;

  const siteLines = sites.flatMap((one, index) => {
    const { site } = one;
    const lines = flow(served ? body : number, siteCells(one, style, sites.length + rest === 1), width);
    if (detail === 'brief') return lines;
    if (site.targets) {
      const some = site.targets.map(showTarget).join(', ');
      lines.push(...flow(label('on'), [{ text: `several, such as ${some}` }], width));
    }
    if (!served || detail === 'all') {
      lines.push(...flow(label('test'), [{ text: firstTest(site, width - label('').text.length) }], width));
    }
    const fixFollows = sites[index + 1]?.site.hint === site.hint;
    return fixFollows
      ? lines
      : [...lines, ...wrap(label('fix'), clip(site.hint, MAX_HINT), width, colors.green)];
  });
  return [
    ...routeLines(entry, number, style),
    ...siteLines,
    ...(rest > 0 ? wrap(body, `and ${plural(rest, 'more site')} in these requests`, width, colors.dim) : []),
  ];
}
