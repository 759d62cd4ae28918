export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f4f5f7; --line: #d5d9e0; --text: #1b1f27; --dim: #565e6c; --link: #0b57c2;
  --warning: #855400; --mark: #ffefc2;
  --project: #ffd9a0; --package: #dde2ea; --api: #ffb4a8; --bar: #d6402f;
  --mono: 13px/1.6 ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14171c; --panel: #1e222a; --line: #363c48; --text: #e7eaf0; --dim: #a6aebc; --link: #85b6ff;
    --warning: #f0be5a; --mark: #43381a;
    --project: #664616; --package: #343b48; --api: #86302a; --bar: #f5705f;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { scroll-padding-top: 64px; }
body {
  max-width: 1120px; margin: 0 auto; padding: 24px; overflow-wrap: anywhere;
  background: var(--page); color: var(--text); font: 14px/1.5 system-ui, sans-serif;
}
h1 { margin: 0; font-size: 15px; color: var(--dim); }
h2 { margin: 24px 0 8px; font-size: 17px; }
h3 { margin: 14px 0 2px; font-size: 14px; color: var(--dim); }
h4 { margin: 0; font-size: 14px; }
p { margin: 6px 0; }
a { color: var(--link); }
code, .stack, .source { font: var(--mono); }
:focus-visible { outline: 2px solid var(--link); outline-offset: -2px; }
.headline { margin-top: 0; font-size: 21px; font-weight: 600; }
.dim { color: var(--dim); }
.warning { padding: 6px 12px; border-left: 3px solid var(--warning); background: var(--panel); }

nav {
  position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; gap: 6px 16px; align-items: center;
  padding: 10px 0; background: var(--page); border-bottom: 1px solid var(--line);
}
nav label { margin-left: auto; }
input {
  width: 280px; max-width: 70vw; margin-left: 6px; padding: 5px 10px; font: inherit; color: inherit;
  background: var(--panel); border: 1px solid var(--dim); border-radius: 6px;
}
::placeholder { color: var(--dim); }
#matches:empty { position: absolute; }

details { border-bottom: 1px solid var(--line); content-visibility: auto; contain-intrinsic-size: auto 36px; }
summary { display: flex; gap: 4px 12px; align-items: center; padding: 7px 8px; cursor: pointer; }
summary:hover { background: var(--panel); }
summary::before { content: ''; border: 4px solid transparent; border-left: 6px solid var(--dim); border-right: 0; }
[open] > summary::before { rotate: 90deg; }
.label { flex: 1; }
.label code { margin: 0 6px; }
.severity { white-space: nowrap; }
.tag { padding: 0 8px; border: 1px solid var(--dim); border-radius: 10px; font-size: 12px; white-space: nowrap; }
.figure { min-width: 72px; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.time { min-width: 104px; }
.fold > .site { margin-left: 18px; }
.fold > .site:last-child { border: 0; }
.body { margin: 0; padding: 0 8px 12px 26px; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(260px, 1fr)); gap: 8px 24px; }
.columns ol, .columns ul, ul.body { margin: 0; list-style: none; }
.columns ol, .columns ul { padding: 0; }
.source { margin: 10px 0; padding: 6px 0; background: var(--panel); border-radius: 6px; white-space: pre-wrap; }
.source > * { display: block; color: inherit; }
.source mark { background: var(--mark); }
.source i { display: inline-block; width: 7ch; padding-right: 2ch; text-align: right; font-style: normal; color: var(--dim); user-select: none; }

table { --column: 124px; width: 100%; table-layout: fixed; border-collapse: collapse; }
tr { border-bottom: 1px solid var(--line); }
th, td { padding: 7px 8px; text-align: right; vertical-align: top; font-weight: inherit; font-variant-numeric: tabular-nums; }
thead th { color: var(--dim); overflow-wrap: normal; }
thead th + th { width: var(--column); }
th:first-child { text-align: left; }
.route th { padding: 0; }
.route details { border: 0; content-visibility: visible; }
.route .name { margin-right: 6px; font-weight: 600; }
.calm { display: block; padding: 7px 8px 7px 26px; }
.calm .name { font-weight: inherit; }
.share {
  float: left; width: 56px; height: 8px; margin: 7px 0 0 8px; border-radius: 4px;
  background: linear-gradient(to right, var(--bar) var(--share), var(--package) 0);
}
.share.quick { --bar: var(--dim); }
/* A route's sites lie in its first cell, and reach under the other four. */
.holds { position: relative; width: calc(100% + 4 * var(--column)); margin: 0; padding: 0 0 8px 26px; list-style: none; }
.holds li { display: flex; flex-wrap: wrap; gap: 0 12px; padding: 6px 8px 6px 12px; background: var(--panel); }
.holds .lesser { display: block; padding: 0; }
.lesser ul { padding: 0; }
.holds a { text-decoration: none; }
.holds a:hover { text-decoration: underline; }
.fix { flex-basis: 100%; }

#flame { position: relative; height: calc(var(--rows) * 24px); overflow: hidden; }
#flame button {
  position: absolute; top: calc(var(--depth) * 24px); left: calc(var(--x) * 100%); width: calc(var(--w) * 100%);
  height: 23px; padding: 0; border: 0; box-shadow: inset -1px 0 var(--page); overflow: hidden; cursor: zoom-in;
  color: var(--text); font: var(--mono); font-size: 12px; text-align: left; text-indent: 6px;
  white-space: nowrap; text-overflow: ellipsis;
}
#flame button:focus-visible { min-width: 6px; z-index: 1; }
#flame .project { background: var(--project); }
#flame .package { background: var(--package); }
#flame .api { background: var(--api); }
#flame-status { min-height: 1.5em; }

.test svg { width: 34%; height: 14px; background: var(--package); fill: var(--bar); border-radius: 3px; }
.test .figure { min-width: 150px; }
@media (max-width: 640px) {
  summary { flex-wrap: wrap; }
  .route summary { flex-wrap: nowrap; }
  table { --column: 54px; font-size: 11px; }
  th, td { padding: 7px 2px; }
  .share { display: none; }
  .route .tag { border: 0; padding: 0; white-space: normal; }
  .label { flex-basis: 65%; }
}
`;
