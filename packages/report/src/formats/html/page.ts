import { createHash } from 'node:crypto';
import { formatMs } from '@loopguard/core';
import type { Comparison } from '../../model/compare';
import { testFilesOf } from '../../model/test-files';
import type { Report } from '../../model/types';
import { advisoryNotes, describeChange, headline, hiddenNotes, warnings } from '../wording';
import { flameGraph } from './flame-graph';
import { markup } from './markup';
import type { Markup } from './markup';
import { routeTable } from './route-table';
import { SCRIPT } from './script';
import { idsOf, siteLabel, siteList } from './site-list';
import { sourceLists } from './source-lists';
import { STYLE } from './style';
import { timelines } from './timelines';

function mainSections(report: Report, comparison: Comparison | undefined): Markup {
  const files = testFilesOf(report.runs, report.folder);
  const calls = files.flatMap((file) =>
    file.tests.flatMap((test) => test.findings.concat(test.advisories ?? [])),
  );
  const sections = [
    report.routes.length > 0 && { id: 'routes', link: 'Routes', title: 'Routes', body: routeTable(report) },
    calls.length > 0 && {
      id: 'sites',
      link: 'Sites',
      title: 'Sites',
      body: siteList(report, new Set(comparison?.new)),
    },
    calls.length > 0 && {
      id: 'paths',
      link: 'Call paths',
      title: 'Blocked time by call path',
      body: flameGraph(calls),
    },
    report.sites.length > 0 && {
      id: 'tests',
      link: 'Timelines',
      title: 'When each test held the loop',
      body: timelines(files, idsOf(report, 'sites')),
    },
  ].filter((section) => section !== false);
  return markup`<nav>${sections.map(({ id, link }) => markup`<a href="#${id}">${link}</a>`)}
<label>Filter <input id="filter" type="search" placeholder="Route, API, file, package or test"></label>
<span id="matches" role="status" class="dim"></span></nav>
${sections.map(({ id, title, body }) => markup`<section id="${id}"><h2>${title}</h2>${body}</section>`)}`;
}

function fixedSection({ fixed }: Comparison): Markup | false {
  const rows = fixed.map((site) => markup`<li>${siteLabel(site)} ${formatMs(site.durationMs)}</li>`);
  return rows.length > 0 && markup`<section id="fixed"><h2>Fixed sites</h2><ul>${rows}</ul></section>`;
}

/** One page that needs no other file, and that is complete without its script. */
export function renderHtml(report: Report, { comparison }: { comparison?: Comparison } = {}): string {
  const hash = createHash('sha256').update(SCRIPT).digest('base64');
  const notes = [
    ...(comparison ? [describeChange(comparison)] : []),
    ...advisoryNotes(report),
    ...hiddenNotes(report),
  ];
  const filled = report.sites.length + report.advisories.length + report.routes.length > 0;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>loopguard report</title><style>${{ markup: STYLE }}</style></head>
<body><header><h1>loopguard</h1><p class="headline">${headline(report)}</p>
${notes.length > 0 && markup`<p class="dim">${notes.join(' ')}</p>`}
${warnings(report, comparison).map((warning) => markup`<p class="warning">${warning}</p>`)}</header>
<main>${comparison && fixedSection(comparison)}${filled && mainSections(report, comparison)}${sourceLists(report)}</main>
${filled && markup`<script type="module">${{ markup: SCRIPT }}</script>`}</body></html>
`.markup;
}
