import { formatMs, plural } from '@loopguard/core';
import type { RecordedFinding } from '@loopguard/core';
import { markup } from './markup';
import type { Markup } from './markup';
import { fileOfFrame } from './site-list';

const MAX_BOXES = 3000;

interface Box {
  name: string;
  place: string;
  kind: 'project' | 'package' | 'api';
  ms: number;
  depth: number;
  children?: Map<string, Box>;
}

/** The call tree, outermost frame first, and all its boxes with each parent before its children. */
function growTree(findings: readonly RecordedFinding[]): [root: Box, ...others: Box[]] {
  const boxes: [Box, ...Box[]] = [{ name: 'All blocked time', place: '', kind: 'package', ms: 0, depth: 0 }];
  for (const { stack, api, durationMs } of findings) {
    let box = boxes[0];
    box.ms += durationMs;
    const enter = (name: string, place: string, kind: Box['kind']) => {
      const children = (box.children ??= new Map<string, Box>());
      const key = `${name}\0${place}`;
      if (!children.has(key)) {
        boxes.push({ name, place, kind, ms: 0, depth: box.depth + 1 });
        children.set(key, boxes.at(-1)!);
      }
      box = children.get(key)!;
      box.ms += durationMs;
    };
    for (const frame of stack.toReversed()) {
      enter(frame.function, fileOfFrame(frame), frame.package ? 'package' : 'project');
    }
    enter(api, '', 'api');
  }
  return boxes;
}

export function flameGraph(findings: readonly RecordedFinding[]): Markup {
  const boxes = growTree(findings);
  const [root] = boxes;
  // The sort is stable and no child is wider than its parent, so a box that stays keeps its parent.
  const shown = new Set(boxes.toSorted((a, b) => b.ms - a.ms).slice(0, MAX_BOXES));
  const share = (ms: number) => Number((root.ms > 0 ? ms / root.ms : 1).toPrecision(6));
  const buttons: Markup[] = [];
  let deepest = 0;

  const draw = (box: Box, startMs: number) => {
    deepest = Math.max(deepest, box.depth);
    const label = [box.name, box.place].filter(Boolean).join(' ');
    const place = `--x:${startMs && share(startMs)};--w:${share(box.ms)};--depth:${box.depth}`;
    buttons.push(
      markup`<button class="${box.kind}" style="${place}" tabindex="${box === root ? 0 : -1}" title="${label}: ${formatMs(box.ms)}">${label}</button>`,
    );
    for (const child of [...(box.children?.values() ?? [])].sort((a, b) => b.ms - a.ms)) {
      if (shown.has(child)) draw(child, startMs);
      startMs += child.ms;
    }
  };
  draw(root, 0);

  const left = boxes.length - shown.size;
  return markup`<p class="dim">Callers are above what they call, and width is time. Click or press Enter to zoom; arrow keys move, and Escape zooms out.
${left > 0 && `Left out as too narrow: ${plural(left, 'frame')}.`}</p>
<div id="flame" role="group" aria-label="Flame graph" style="--rows:${deepest + 1}">${buttons}</div>
<p id="flame-status" class="dim" aria-hidden="true"></p>`;
}
