// Samples that fell while a module was loading.
import { LATE_LOAD } from '../catalogue/advisories';
import { scriptOf } from '../stack/call-path';
import { isBoundary, isLoading, until } from '../stack/exempt';
import { isUserCode, type Frame } from '../stack/frame';
import { TRANSFORMERS } from '../stack/tooling';
import { stackOf, type HotPath } from './hot-path';
import type { ProfileNode } from './profile-reader';

const paths = new WeakMap<ProfileNode, HotPath | undefined>();

const isTransforming = ({ script }: Frame) => TRANSFORMERS.test(script.package?.name ?? '');

function findPath(node: ProfileNode): HotPath | undefined {
  const stack = until(stackOf(node), isBoundary);
  const at = stack.findLastIndex(isLoading);
  if (at < 0 || stack.some(isTransforming)) return undefined;
  const loaded = stack.slice(0, at + 1).findLast(isUserCode);
  const callers = stack.slice(at + 1);
  const caller = callers.findIndex(isUserCode);
  // An `import()` is evaluated later, with no frame of whoever asked for it.
  if (caller < 0) return loaded && { rule: LATE_LOAD, frames: [loaded] };
  const script = { ...scriptOf(''), package: loaded?.script.package };
  const load = { ...stack[at]!, script, name: 'require' };
  return { rule: LATE_LOAD, frames: [load, ...callers.slice(caller)] };
}

/** A path that begins at the load. Gives nothing for other samples, and for the runner's transforms. */
export function loadPathOf(node: ProfileNode): HotPath | undefined {
  if (!paths.has(node)) paths.set(node, findPath(node));
  return paths.get(node);
}
