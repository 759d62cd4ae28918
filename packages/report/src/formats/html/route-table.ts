import { formatMs } from '@loopguard/core';
import type { Hold, Report, Route } from '../../model/types';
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

function nameCell(route: Route, report: Report, open: boolean): Markup {
  const { holds } = route;
  const name = markup`<span class="name">${route.route}</span>`;
  if (holds.length === 0) return markup`<span class="calm">${name}</span>`;
  const once = holds.every((hold) => hold.firstOnly) && markup` <span class="tag">first request only</span>`;
  const rest = holds.length > MAX_HOLDS && markup`<li class="dim">and ${holds.length - MAX_HOLDS} more</li>`;
  return markup`<details${open && markup` open`}><summary><span>${name}${once}</span></summary>
<ul class="holds">${holds.slice(0, MAX_HOLDS).map((hold) => holdRow(hold, route, report))}${rest}</ul></details>`;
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
<td>${formatCount(requests)}</td><td><span class="share" style="--share:${share}%"></span>${share}%</td><td>${time(heldMs / blocked)}</td><td>${time(longestMs)}</td></tr>`;
  });
  const heads = ['Route', 'Requests', 'Blocked', 'Mean hold', 'Longest hold'];
  return markup`<table><thead><tr>${heads.map((head) => markup`<th scope="col">${head}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
}
