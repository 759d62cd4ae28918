/** Runs in the page: the filter, links to sites, and moving and zooming in the flame graph. */
export const SCRIPT = String.raw`
const all = (selector) => [...document.querySelectorAll(selector)];
const [filter, matches, flame, status] = ['filter', 'matches', 'flame', 'flame-status'].map((id) =>
  document.getElementById(id),
);

const searchable = (rows, parts) =>
  all(rows).map((row) => ({
    row,
    text: [...row.querySelectorAll(parts)].map((part) => part.textContent).join(' ').toLowerCase(),
  }));
let index;

function applyFilter() {
  index ??= {
    routes: searchable('.route', '.name, .label'),
    sites: searchable('.site', '.severity, .label, .served li, .tests li'),
    tests: searchable('.test', '.label, a'),
  };
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  const counts = Object.entries(index).filter(([, rows]) => rows.length > 0).map(([name, rows]) => {
    for (const { row, text } of rows) row.hidden = !words.every((word) => text.includes(word));
    return rows.filter(({ row }) => !row.hidden).length + ' of ' + rows.length + ' ' + name;
  });
  for (const part of all('.group, .fold')) part.hidden = !part.querySelector('.site:not([hidden])');
  for (const fold of all('.fold')) fold.open = words.length > 0;
  matches.textContent = words.length > 0 ? counts.join(', ') : '';
}
filter.addEventListener('input', applyFilter);

function openSite(hash) {
  const site = /^#(site|advisory)-\d+$/.test(hash) && document.querySelector(hash);
  if (!site) return;
  if (site.hidden) {
    filter.value = '';
    applyFilter();
  }
  site.open = true;
  site.closest('.fold')?.setAttribute('open', '');
  setTimeout(() => site.firstElementChild.focus());
}
document.addEventListener('click', (event) => openSite(event.target.closest('a')?.hash));
openSite(location.hash);

// In document order, each box follows its parent.
const boxes = [];
const lineage = [];
for (const button of flame?.children ?? []) {
  const [x, width, depth] = ['--x', '--w', '--depth'].map((name) => Number(button.style.getPropertyValue(name)));
  lineage[depth] = { button, x, width, depth, parent: lineage[depth - 1] };
  boxes.push(lineage[depth]);
}
const boxOf = (element) => boxes.find((box) => box.button === element);
const isUnder = (box, top) => box !== undefined && (box === top || isUnder(box.parent, top));

function zoom(top) {
  if (!top?.width) return;
  for (const box of boxes) {
    const above = isUnder(top, box);
    box.button.hidden = !above && !isUnder(box, top);
    box.button.style.setProperty('--x', above ? 0 : (box.x - top.x) / top.width);
    box.button.style.setProperty('--w', above ? 1 : box.width / top.width);
  }
  top.button.focus();
}

flame?.addEventListener('click', (event) => zoom(boxOf(event.target)));
flame?.addEventListener('mouseover', (event) => (status.textContent = event.target.title));
flame?.addEventListener('focusin', (event) => {
  for (const { button } of boxes) button.tabIndex = button === event.target ? 0 : -1;
  status.textContent = event.target.title;
});
flame?.addEventListener('keydown', (event) => {
  if (event.key === 'Escape') return zoom(boxes[0]);
  if (!event.key.startsWith('Arrow')) return;
  event.preventDefault();
  const here = boxOf(event.target);
  const visible = boxes.filter((box) => !box.button.hidden);
  const row = visible.filter((box) => box.depth === here.depth);
  const moves = {
    ArrowUp: here.parent,
    ArrowDown: visible.find((box) => box.parent === here),
    ArrowLeft: row[row.indexOf(here) - 1],
    ArrowRight: row[row.indexOf(here) + 1],
  };
  moves[event.key]?.button.focus();
});
`;
