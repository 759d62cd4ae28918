// From profile nodes to call paths, and to the line where the time went.
import { STALL } from '../catalogue/catalogue';
import { findCall } from '../source/call-site';
import { readSource } from '../source/parse';
import { scriptOf, type CallPath } from '../stack/call-path';
import { isExemptWork, isWatchedCall } from '../stack/exempt';
import { isProject, isUserCode, type Frame } from '../stack/frame';
import { mapPosition, originalOf } from '../stack/original';
import type { ProfileNode } from './profiler';

export interface HotPath extends CallPath {
  node: ProfileNode;
  /** The sample fell in a wrapped call. */
  inCall: boolean;
}

const frames = new WeakMap<ProfileNode, Frame>();
const paths = new WeakMap<ProfileNode, HotPath | undefined>();

/** A frame at the start of the node's function, which is all that a profile tells. */
function frameOf(node: ProfileNode): Frame {
  const { url, functionName: name, lineNumber, columnNumber } = node.callFrame;
  const topLevel = !name && lineNumber === 0 && columnNumber <= 1;
  const place = { url, line: lineNumber + 1, column: columnNumber + 1 };
  if (!frames.has(node))
    frames.set(node, { ...place, script: scriptOf(url), name, topLevel, waiting: false });
  return frames.get(node)!;
}

/** Gives nothing for samples that belong to whatever ran before them, such as garbage collection. */
export function hotPathOf(node: ProfileNode): HotPath | undefined {
  if (paths.has(node)) return paths.get(node);
  const stack: Frame[] = [];
  for (let above = node; above.parent; above = above.parent) stack.push(frameOf(above));
  const exempt = isExemptWork(stack);
  const path = { rule: STALL, frames: stack, node, exempt, inCall: stack.some(isWatchedCall) };
  paths.set(node, exempt || stack.some(isUserCode) ? path : undefined);
  return paths.get(node);
}

function mostFrequent<T>(weighted: [T, number][]): T | undefined {
  const totals = new Map<T, number>();
  for (const [key, weight] of weighted) totals.set(key, (totals.get(key) ?? 0) + weight);
  return [...totals].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The line that was running in a frame. Ticks in built-ins and regular expressions carry their caller's line. */
function placeIn(
  { frames: stack, node }: HotPath,
  index: number,
): { line: number; column: number } | undefined {
  const frame = stack[index]!;
  const callees = stack
    .slice(0, index)
    .filter(({ script }) => script.origin !== 'own')
    .reverse();
  const { script, line, column } = originalOf(frame);
  const ticked = callees.every((callee) => callee.script.origin === 'native')
    ? mostFrequent((node.positionTicks ?? []).map((tick) => [tick.line, tick.ticks]))
    : undefined;
  if (!ticked || ticked < frame.line) {
    const names = callees.map(({ name, script: called }) => ({ name, package: called.package?.name }));
    return isProject(frame) ? findCall(script.path, line, column, names) : undefined;
  }
  const end = { url: frame.url, line: ticked, column: 2 ** 20 };
  const found = isProject(frame) ? mapPosition(end).line : ticked;
  const text = readSource(script.path)?.split('\n', found)[found - 1] ?? '';
  return found === line ? { line, column } : { line: found, column: Math.max(text.search(/\S/), 0) + 1 };
}

/** One path for samples that share their nearest project function, with the line that most of them fell on. */
export function pinpoint(samples: Map<HotPath, number>): CallPath {
  const located = [...samples]
    .sort((a, b) => b[1] - a[1])
    .slice(0, 50)
    .map(([path, count]) => {
      const stack = path.frames.slice();
      const nearest = [stack.findIndex(isUserCode), stack.findIndex(isProject)].filter((index) => index >= 0);
      for (const index of new Set(nearest)) {
        const frame = stack[index]!;
        const original = { ...originalOf(frame), ...placeIn(path, index) };
        stack[index] = { ...frame, original, shown: undefined };
      }
      return { stack, count, line: originalOf(stack[nearest.at(-1)!]!).line };
    });
  const line = mostFrequent(located.map((each) => [each.line, each.count]));
  return { rule: STALL, frames: located.find((each) => each.line === line)!.stack };
}
