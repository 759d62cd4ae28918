import { formatMs, plural } from '@loopguard/core';
import type { RecordedFinding } from '@loopguard/core';
import { sum } from '../../model/totals';
import { markup } from './markup';
import type { Markup } from './markup';
import { fileOfFrame } from './site-list';

const MAX_BOXES = 3000;

interface Box {
  label: string;
  kind: 'project' | 'package' | 'api';
  ms: number;
  depth: number;
  /** Those whose call path leads through this box. */
  findings: readonly RecordedFinding[];
  children: Box[];
}

const widestFirst = (a: Box, b: Box) => b.ms - a.ms;

/** The boxes under `parent`, widest first. A call path runs from the outermost frame to the API. */
function split(parent: Box): Box[] {
  const boxes = new Map<string, Box & { findings: RecordedFinding[] }>();
  for (const finding of parent.kind === 'api' ? [] : parent.findings) {
    const frame = finding.stack.at(-1 - parent.depth);
    const label = frame ? `${frame.function} ${fileOfFrame(frame)}` : finding.api;
    const kind = frame ? (frame.package ? 'package' : 'project') : 'api';
    const box = boxes.get(label) ?? {
      label,
      kind,
      ms: 0,
      depth: parent.depth + 1,
      findings: [],
      children: [],
    };
    boxes.set(label, box);
    box.ms += finding.durationMs;
    box.findings.push(finding);
  }
  return [...boxes.values()].sort(widestFirst);
}

/** Grows the tree a row at a time, and only under the widest boxes: the whole tree of a large run is huge. */
function growTree(root: Box): { shown: Set<Box>; cut: boolean } {
  let [shown, row, cut] = [[root], [root], false];
  for (let depth = 1; row.length > 0; depth++) {
    // The sort is stable and no child is wider than its parent, so a box that stays keeps its parent.
    const all = [...shown, ...row.flatMap((box) => (box.children = split(box)))].sort(widestFirst);
    cut ||= all.length > MAX_BOXES;
    shown = all.slice(0, MAX_BOXES);
    row = shown.filter((box) => box.depth === depth);
  }
  return { shown: new Set(shown), cut };
}

export function flameGraph(findings: readonly RecordedFinding[]): Markup {
  const total = sum(findings, (finding) => finding.durationMs);
  const root: Box = {
    label: 'All blocked time',
    kind: 'package',
    ms: total,
    depth: 0,
    findings,
    children: [],
  };
  const { shown, cut } = growTree(root);
  const share = (ms: number) => Number((root.ms > 0 ? ms / root.ms : 1).toPrecision(6));
  const buttons: Markup[] = [];
  let deepest = 0;

  const draw = (box: Box, startMs: number) => {
    deepest = Math.max(deepest, box.depth);
    const place = `--x:${startMs && share(startMs)};--w:${share(box.ms)};--depth:${box.depth}`;
    buttons.push(
      markup`<button class="${box.kind}" style="${place}" tabindex="${box === root ? 0 : -1}" title="${box.label}: ${formatMs(box.ms)}">${box.label}</button>`,
    );
    for (const child of box.children) {
      if (shown.has(child)) draw(child, startMs);
      startMs += child.ms;
    }
  };
  draw(root, 0);

  return markup`<p class="dim">Callers are above what they call, and width is time. Click or press Enter to zoom; arrow keys move, and Escape zooms out.
${cut && `Only the widest ${plural(MAX_BOXES, 'frame')} are drawn.`}</p>
<div id="flame" role="group" aria-label="Flame graph" style="--rows:${deepest + 1}">${buttons}</div>
<p id="flame-status" class="dim" aria-hidden="true"></p>`;
}
