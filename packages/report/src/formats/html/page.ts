import { createHash } from 'node:crypto';
import { formatMs } from '@loopguard/core';
import type { Comparison } from '../../model/compare';
import { testFilesOf } from '../../model/test-files';
import type { Report } from '../../model/types';
import { describeChange, headline, hiddenNotes, warnings } from '../wording';
import { flameGraph } from './flame-graph';
import { markup } from './markup';
import type { Markup } from './markup';
import { SCRIPT } from './script';
import { siteLabel, siteList } from './site-list';
import { sourceReader } from './sources';
import { STYLE } from './style';
import { timelines } from './timelines';

function findingSections(report: Report, comparison: Comparison | undefined): Markup {
  const files = testFilesOf(report.runs, report.folder);
  const findings = files.flatMap((file) => file.tests.flatMap((test) => test.findings));
  return markup`<nav><a href="#sites">Sites</a><a href="#paths">Call paths</a><a href="#tests">Timelines</a>
<label>Filter <input id="filter" type="search" placeholder="API, file, package, test or severity"></label>
<span id="matches" role="status" class="dim"></span></nav>
<section id="sites"><h2>Sites</h2>${siteList(report.sites, new Set(comparison?.new), sourceReader(report))}</section>
<section id="paths"><h2>Blocked time by call path</h2>${flameGraph(findings)}</section>
<section id="tests"><h2>When each test held the loop</h2>${timelines(files, report.sites)}</section>`;
}

function fixedSection({ fixed }: Comparison): Markup | false {
  const rows = fixed.map((site) => markup`<li>${siteLabel(site)} ${formatMs(site.durationMs)}</li>`);
  return rows.length > 0 && markup`<section id="fixed"><h2>Fixed sites</h2><ul>${rows}</ul></section>`;
}

/** One page that needs no other file, and that is complete without its script. */
export function renderHtml(report: Report, { comparison }: { comparison?: Comparison } = {}): string {
  const hash = createHash('sha256').update(SCRIPT).digest('base64');
  const notes = [...(comparison ? [describeChange(comparison)] : []), ...hiddenNotes(report)];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>loopguard report</title><style>${{ markup: STYLE }}</style></head>
<body><header><h1>loopguard</h1><p class="headline">${headline(report)}</p>
${notes.length > 0 && markup`<p class="dim">${notes.join(' ')}</p>`}
${warnings(report, comparison).map((warning) => markup`<p class="warning">${warning}</p>`)}</header>
<main>${comparison && fixedSection(comparison)}${report.sites.length > 0 && findingSections(report, comparison)}</main>
${report.sites.length > 0 && markup`<script type="module">${{ markup: SCRIPT }}</script>`}</body></html>
`.markup;
}
