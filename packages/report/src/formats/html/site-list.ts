import { formatMs, plural } from '@loopguard/core';
import type { StackFrame } from '@loopguard/core';
import type { Site } from '../../model/types';
import { nameOfTest, placeOf, throughOf } from '../wording';
import { markup } from './markup';
import type { Markup } from './markup';
import type { SourceReader } from './sources';

const CONTEXT_LINES = 2;
const MAX_COLUMNS = 200;
const MAX_TESTS = 20;

function excerpt({ file, line }: Site, readSource: SourceReader): Markup | undefined {
  if (file === undefined || !line) return undefined;
  const lines = readSource(file);
  if (!lines || line > lines.length) {
    return markup`<p class="dim">The source was not found. Render this page in the project's checkout to see it.</p>`;
  }
  const first = Math.max(1, line - CONTEXT_LINES);
  const rows = lines.slice(first - 1, line + CONTEXT_LINES).map((source, index) => {
    const text =
      source.slice(0, MAX_COLUMNS).replaceAll('\t', '  ') + (source.length > MAX_COLUMNS ? '…' : '');
    const row = markup`<i>${first + index}</i>${text}`;
    return first + index === line ? markup`<mark>${row}</mark>` : markup`<span>${row}</span>`;
  });
  return markup`<pre class="source">${rows}</pre>`;
}

export const fileOfFrame = (frame: StackFrame) =>
  frame.package ? `${frame.package}/${frame.file}` : frame.file;

function frameRow(frame: StackFrame): Markup {
  return markup`<li>${frame.function} <span class="dim">${fileOfFrame(frame)}:${frame.line}:${frame.column}</span></li>`;
}

export function siteLabel(site: Site): Markup {
  const through = throughOf(site);
  return markup`<b>${site.api}</b> <code>${placeOf(site)}</code> <span class="dim">${site.function}${through && ` through ${through}`}</span>`;
}

export function siteList(
  sites: readonly Site[],
  added: ReadonlySet<Site>,
  readSource: SourceReader,
): Markup[] {
  return sites.map((site, index) => {
    const tests = site.tests.slice(0, MAX_TESTS).map((test) => markup`<li>${nameOfTest(test)}</li>`);
    const rest = site.tests.length - MAX_TESTS;
    const tags = [added.has(site) && 'new', site.baselined && 'baseline'].map(
      (tag) => tag && markup` <span class="tag">${tag}</span>`,
    );
    return markup`<details class="site" id="site-${index + 1}"${index === 0 && markup` open`}><summary>
<span class="severity ${site.severity}">${site.severity}</span>
<span class="label">${siteLabel(site)}${tags}</span>
<span class="figure">${plural(site.count, 'call')}</span>
<span class="figure">${formatMs(site.durationMs)}</span></summary>
<div class="body"><p><b>Fix:</b> ${site.hint}</p>
${site.target !== undefined && markup`<p><b>First call:</b> <code>${site.target}</code></p>`}
${excerpt(site, readSource)}
<div class="columns"><div><h3>Stack</h3><ol class="stack">${site.stack.map(frameRow)}</ol></div>
<div><h3>${plural(site.tests.length, 'test')}</h3><ul class="tests">${tests}${rest > 0 && markup`<li class="dim">and ${rest} more</li>`}</ul></div></div></div></details>`;
  });
}
