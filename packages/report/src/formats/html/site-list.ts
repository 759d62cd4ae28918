import { formatMs, plural } from '@loopguard/core';
import type { StackFrame } from '@loopguard/core';
import { siteKey } from '../../model/sites';
import type { Hold, Report, Site } from '../../model/types';
import type { RankedSite } from '../../ranking/entries';
import { rankByHarm, sitesOf } from '../../ranking/sections';
import { pool, worstOf } from '../../ranking/shares';
import {
  countSites,
  describeFold,
  moreRoutes,
  requestsOfShare,
  ruleOfFold,
  timeOfShare,
} from '../harm-wording';
import { countTests, hotLinesOf, nameOfTest, placeOf, throughOf } from '../wording';
import { excerpt } from './excerpt';
import { markup } from './markup';
import type { Markup } from './markup';
import { sourceReader } from './sources';

const MAX_TESTS = 20;
const MAX_ROUTES = 20;

export const idOf = ({ list, index }: Pick<Hold, 'list' | 'index'>) =>
  `${list === 'sites' ? 'site' : 'advisory'}-${index + 1}`;

/** The id in the page of each site of a list, by its key. */
export const idsOf = (report: Report, list: Hold['list']) =>
  new Map(report[list].map((site, index) => [siteKey(site), idOf({ list, index })]));

export const fileOfFrame = (frame: StackFrame) =>
  frame.package ? `${frame.package}/${frame.file}` : frame.file;

function frameRow(frame: StackFrame): Markup {
  return markup`<li>${frame.function} <span class="dim">${fileOfFrame(frame)}:${frame.line}:${frame.column}</span></li>`;
}

export function siteLabel(site: Site): Markup {
  const through = throughOf(site);
  return markup`<b>${site.api}</b> <code>${placeOf(site)}</code> <span class="dim">${site.function}${through && ` through ${through}`}</span>`;
}

export function tagsOf(site: Site, advisory: boolean, isNew = false): (Markup | false)[] {
  return [isNew && 'new', site.baselined && 'baseline', advisory && 'advisory'].map(
    (tag) => tag !== false && markup` <span class="tag">${tag}</span>`,
  );
}

const codeList = (items: readonly string[]) =>
  items.map((item, index) => markup`${index > 0 && ','} <code>${item}</code>`);

function targetsRow({ target, targets }: Site): Markup | false {
  if (!targets) return target !== undefined && markup`<p><b>Called on:</b> <code>${target}</code></p>`;
  return markup`<p><b>Called on several, such as:</b>${codeList(targets)}</p>`;
}

const statementRow = ({ statement }: Site) =>
  statement && markup`<p><b>Statement:</b>${codeList([statement])}</p>`;

const hotLinesRow = (site: Site) =>
  site.hotLines && markup`<p><b>Hot lines:</b>${codeList(hotLinesOf(site))}</p>`;

const packageRow = ({ packageLines }: Site) =>
  packageLines && markup`<p><b>Called from:</b>${codeList(packageLines)}</p>`;

function siteBody({ site, shares }: RankedSite, source: Markup | undefined): Markup {
  const tests = site.tests.slice(0, MAX_TESTS).map((test) => markup`<li>${nameOfTest(test)}</li>`);
  const rest = site.tests.length - MAX_TESTS;
  const shown =
    shares.length > MAX_ROUTES ? [...shares.slice(0, MAX_ROUTES), pool(shares.slice(MAX_ROUTES))] : shares;
  const routes = shown.map(
    (share) =>
      markup`<li>${share.route}${moreRoutes(share.others)} <span class="dim">${timeOfShare(share)}, ${requestsOfShare(share)}</span></li>`,
  );
  return markup`<div class="body"><p><b>Fix:</b> ${site.hint}</p>${targetsRow(site)}${statementRow(site)}${hotLinesRow(site)}${packageRow(site)}
${source}
<div class="columns">${routes.length > 0 && markup`<div><h4>${plural(shares.length, 'route')}</h4><ul class="served">${routes}</ul></div>`}
<div><h4>Stack${site.count > 1 && ' of the first call'}</h4><ol class="stack">${site.stack.map(frameRow)}</ol></div>
<div><h4>${countTests(site)}</h4><ul class="tests">${tests}${rest > 0 && markup`<li class="dim">and ${rest} more</li>`}</ul></div></div></div>`;
}

/** Every site and advisory by harm. Tiny ones and test code are behind one row each. */
export function siteList(report: Report, added: ReadonlySet<Site>): Markup[] {
  const readSource = sourceReader(report);
  const ids = { sites: idsOf(report, 'sites'), advisories: idsOf(report, 'advisories') };
  const sections = rankByHarm(report, { keep: () => true });
  // The table of routes has an open row already.
  const opened = report.routes.length === 0 && sections[0]?.entries[0]?.sites[0];

  const row = (one: RankedSite) => {
    const { site, advisory } = one;
    const worst = worstOf(one.shares);
    const id = ids[advisory ? 'advisories' : 'sites'].get(siteKey(site));
    return markup`<details class="site" id="${id}"${one === opened && markup` open`}><summary>
<span class="label">${siteLabel(site)}${tagsOf(site, advisory, added.has(site))}</span>
${!advisory && markup`<span class="severity dim">${site.severity}</span>`}
<span class="figure">${plural(site.count, 'call')}</span>
<span class="figure time">${worst ? timeOfShare(worst) : formatMs(site.durationMs)}</span></summary>
${siteBody(one, excerpt(site, readSource))}</details>`;
  };
  const folded = (label: Markup, sites: readonly RankedSite[]) =>
    markup`<details class="fold"><summary><span class="label">${label}</span></summary>${sites.map(row)}</details>`;

  return sections.map(({ group, title, entries, folds }) => {
    const sites = sitesOf(entries);
    const rows = group === 'test' ? folded(markup`${countSites(sites)}`, sites) : sites.map(row);
    const tiny = folds.map((fold) =>
      folded(markup`${describeFold(fold)} To allow quick ones: <code>${ruleOfFold(fold)}</code>`, fold.sites),
    );
    return markup`<div class="group">${title && markup`<h3>${title}</h3>`}${rows}${tiny}</div>`;
  });
}
