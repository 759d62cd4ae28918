import { formatMs, plural } from '@loopguard/core';
import { harmOf } from '../../model/routes';
import type { Hold, Report, Route } from '../../model/types';
import { BRIEF_MS } from '../../ranking/entries';
import { LEADERS, NEGLIGIBLE } from '../../ranking/folds';
import { formatCount, requestsOfShare, timeOfShare } from '../harm-wording';
import { markup } from './markup';
import type { Markup } from './markup';
import { idOf, siteLabel, tagsOf } from './site-list';

/** Middleware puts each of its sites on every route. */
const MAX_HOLDS = 20;

function holdRow(hold: Hold, { requests: of }: Route, report: Report): Markup {
  const site = report[hold.list][hold.index]!;
  return markup`<li><span class="label"><a href="#${idOf(hold)}">${siteLabel(site)}</a>${tagsOf(site, hold.list === 'advisories')}</span>
<span class="figure">${requestsOfShare({ ...hold, of })}</span><span class="figure time">${timeOfShare(hold)}</span>
<span class="fix"><b>Fix:</b> ${site.hint}</span></li>`;
}

/** The sites that matter, and the others behind one row, so that an open route leaves the next ones in sight. */
function holdRows(route: Route, report: Report): Markup {
  const { holds, requests } = route;
  const least = harmOf(holds[0]!, requests) * NEGLIGIBLE;
  const shown = holds.slice(0, LEADERS).filter((hold) => harmOf(hold, requests) >= least).length;
  const rows = holds.slice(0, MAX_HOLDS).map((hold) => holdRow(hold, route, report));
  if (holds.length <= shown + 1) return markup`${rows}`;
  const rest = holds.length > MAX_HOLDS && markup`<li class="dim">and ${holds.length - MAX_HOLDS} more</li>`;
  return markup`${rows.slice(0, shown)}<li class="lesser"><details><summary class="dim">${plural(holds.length - shown, 'lesser site')}</summary>
<ul>${rows.slice(shown)}${rest}</ul></details></li>`;
}

function nameCell(route: Route, report: Report, open: boolean): Markup {
  const { holds } = route;
  const name = markup`<span class="name">${route.route}</span>`;
  if (holds.length === 0) return markup`<span class="calm">${name}</span>`;
  const once = holds.every((hold) => hold.firstOnly) && markup` <span class="tag">first request only</span>`;
  return markup`<details${open && markup` open`}><summary><span>${name}${once}</span></summary>
<ul class="holds">${holdRows(route, report)}</ul></details>`;
}

/** Never rounds to none or to all. */
function percent(part: number, whole: number): number {
  if (part === 0) return 0;
  return part >= whole ? 100 : Math.min(99, Math.max(1, Math.round((part / whole) * 100)));
}

export function routeTable(report: Report): Markup {
  const rows = report.routes.map((route, index) => {
    const { requests, blocked, heldMs, longestMs } = route;
    const share = percent(blocked, requests);
    const time = (ms: number) => (blocked > 0 ? formatMs(ms) : '–');
    return markup`<tr class="route${blocked === 0 && ' dim'}"><th scope="row">${nameCell(route, report, index === 0)}</th>
<td>${formatCount(requests)}</td><td><span class="share${longestMs < BRIEF_MS && ' quick'}" style="--share:${share}%"></span>${share}%</td><td>${time(heldMs / blocked)}</td><td>${time(longestMs)}</td></tr>`;
  });
  const heads = ['Route', 'Requests', 'Blocked', 'Mean hold', 'Longest hold'];
  return markup`<table><thead><tr>${heads.map((head) => markup`<th scope="col">${head}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
}
