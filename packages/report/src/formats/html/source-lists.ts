import type { Report } from '../../model/types';
import { functionOf, sourceNotes, sourceSections, type SourceSection } from '../source-wording';
import { placeOf } from '../wording';
import { markup, type Markup } from './markup';

const MAX_ROWS = 500;

function sectionOf(section: SourceSection): Markup {
  const { id, title, notes, usual } = section;
  const rows = section.rows.slice(0, MAX_ROWS).map(
    (row) => markup`<li><code>${row.what}</code> <code>${placeOf(row)}</code> ${functionOf(row)}<br>
<span class="dim"><b>Fix:</b> ${row.hint}</span></li>`,
  );
  const others =
    rows.length > usual &&
    markup`<details><summary class="dim">${section.rows.length - usual} more</summary>
<ul>${rows.slice(usual)}</ul><p class="dim">${section.rest(rows.length)}</p></details>`;
  return markup`<section id="${id}"><h2>${title}</h2><p class="dim">${notes.join(' ')}</p>
<ul>${rows.slice(0, usual)}</ul>${others}</section>`;
}

/** What `scan` read in the source. */
export function sourceLists(report: Report): Markup {
  const notes = sourceNotes(report).map((note) => markup`<p class="dim">${note}</p>`);
  return markup`${sourceSections(report).map(sectionOf)}${notes}`;
}
