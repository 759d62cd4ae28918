// From profile nodes to call paths, and to the line where the time went.
import { STALL } from '../catalogue/catalogue';
import { askLine } from '../source/questions';
import { scriptOf, unbundle, type CallPath } from '../stack/call-path';
import { isExemptWork } from '../stack/exempt';
import { isProject, isUserCode, nearestOf, type Frame } from '../stack/frame';
import { mapPosition, originalOf, placeOf } from '../stack/original';
import { askLikelyCall } from './likely-call';
import type { CallFrame, ProfileNode } from './profile-reader';
import { profiler } from './profiler';

export interface HotPath extends CallPath {
  /** Where the samples fell. A late load has none: its first frames stand for the load. */
  node?: ProfileNode;
}

const frames = new WeakMap<CallFrame, Frame>();
const paths = new WeakMap<ProfileNode, HotPath | undefined>();

/** A frame at the start of a function, which is all that a profile tells. */
function frameOf(callFrame: CallFrame): Frame {
  const known = frames.get(callFrame);
  if (known) return known;
  const { url, functionName: name, lineNumber, columnNumber } = callFrame;
  // A module that was compiled before the profiler started has the line -1.
  const topLevel = !name && lineNumber <= 0 && columnNumber <= 1;
  // The inspector makes a URL of each path, and runners keep their source maps by path.
  const script = scriptOf(url);
  const place = { url: script.path, line: lineNumber + 1, column: columnNumber + 1 };
  frames.set(
    callFrame,
    unbundle({ ...place, script, name, topLevel, waiting: false, isFunctionStart: !topLevel }),
  );
  return frames.get(callFrame)!;
}

function mostFrequent<T>(weighted: [T, number][]): T | undefined {
  const totals = new Map<T, number>();
  for (const [key, weight] of weighted) totals.set(key, (totals.get(key) ?? 0) + weight);
  return [...totals].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The line of the source that most of a node's ticks fell on, if it is one of this frame's function. */
function tickedLine(node: ProfileNode, frame: Frame): number | undefined {
  const ticked = mostFrequent((node.positionTicks ?? []).map((tick) => [tick.line, tick.ticks]));
  if (!ticked || ticked < frame.line || !isUserCode(frame)) return undefined;
  const line = isProject(frame)
    ? mapPosition({ url: frame.url, line: ticked, column: 2 ** 20 }).line
    : ticked;
  const [first, last] = placeOf(frame).lines ?? [0, Infinity];
  return first <= line && line <= last ? line : undefined;
}

/**
 * Time in a function that V8 has inlined is given to its caller, with the inlined function's line. That
 * function is among those that the caller was seen to call before it was optimised.
 */
function inlinedInto(caller: CallFrame, node: ProfileNode, depth = 3): Frame[] | undefined {
  if (tickedLine(node, frameOf(caller)) !== undefined) return [];
  for (const callee of depth > 0 ? profiler.calleesOf(caller) : []) {
    const inner = isUserCode(frameOf(callee)) && inlinedInto(callee, node, depth - 1);
    if (inner) return [...inner, frameOf(callee)];
  }
  return undefined;
}

export function stackOf(node: ProfileNode): Frame[] {
  const stack: Frame[] = [];
  for (let above = node; above.parent; above = above.parent) stack.push(frameOf(above.callFrame));
  return stack;
}

/** Gives nothing for samples with no code of the user's, such as those of garbage collection. */
export function hotPathOf(node: ProfileNode): HotPath | undefined {
  if (paths.has(node)) return paths.get(node);
  const stack = stackOf(node);
  const exempt = isExemptWork(stack);
  if (!exempt && (node.hitCount ?? 0) > 2) stack.unshift(...(inlinedInto(node.callFrame, node) ?? []));
  const path = { rule: STALL, frames: stack, node, exempt };
  paths.set(node, exempt || stack.some(isUserCode) ? path : undefined);
  return paths.get(node);
}

/** The line that was running in a frame. Ticks in a built-in carry the line of its caller. */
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
  const found =
    node && callees.every((callee) => callee.script.origin === 'native')
      ? tickedLine(node, frame)
      : undefined;
  if (found === undefined) {
    const names = callees.map(({ name, script: called }) => ({ name, package: called.package?.name }));
    return isProject(frame) ? askLikelyCall.needed(script.path, line, column, names) : undefined;
  }
  const text = askLine.needed(script.path, found) ?? '';
  return found === line ? { line, column } : { line: found, column: Math.max(text.search(/\S/), 0) + 1 };
}

function locate(path: HotPath, index: number): Frame {
  const frame = path.frames[index]!;
  return { ...frame, original: { ...originalOf(frame), ...placeIn(path, index) }, source: undefined };
}

const CAUSES = {
  json: /\bJSON\.(parse|stringify)\b/,
  intl: /\bIntl\.|\.toLocale\w*String\(|\.localeCompare\(/,
};

/** A profile names a regular expression, and gives the time of most built-ins to the line that called them. */
function causeOf(located: Frame[]): CallPath['cause'] {
  const at = located.findIndex(isUserCode);
  const callees = located.slice(0, at);
  if (callees.some(({ name }) => name.startsWith('RegExp: '))) return 'regexp';
  if (callees.some(({ script }) => script.origin !== 'native')) return undefined;
  const { script, line } = originalOf(located[at]!);
  const text = askLine.needed(script.path, line) ?? '';
  // A line of minified code has everything in it.
  if (text.length > 300) return undefined;
  if (/\/[dgimsuvy]*\.(test|exec)\(|\.(match(All)?|replace(All)?|search|split)\(\//.test(text))
    return 'regexp';
  return (['json', 'intl'] as const).find((cause) => CAUSES[cause].test(text));
}

/** How many of the most frequent paths vote on the line, and how many frames get one. */
const MAX_VOTERS = 50;
const MAX_LOCATED = 20;

/** One path for samples that share a function, with the line that most of them fell on there. `at` is its frame. */
export function pinpoint(samples: Map<HotPath, number>, indexOf = nearestOf): CallPath & { at: number } {
  const voters = [...samples]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_VOTERS)
    .map(([path, count]) => ({ path, count, line: locate(path, indexOf(path.frames)).original!.line }));
  const line = mostFrequent(voters.map((voter) => [voter.line, voter.count]));
  const { path } = voters.find((voter) => voter.line === line)!;
  const at = indexOf(path.frames);
  const located = path.frames.map((frame, index) =>
    isUserCode(frame) && index < at + MAX_LOCATED ? locate(path, index) : frame,
  );
  return { rule: path.rule, frames: located, cause: path.node && causeOf(located), at };
}
