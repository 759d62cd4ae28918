// Calls that are never a finding, judged by their stack.
import { project } from './call-path';
import { isProject, isUserCode, type Frame } from './frame';
import {
  COMPILERS,
  DOM_ENVIRONMENTS,
  LAZY_FRAMEWORKS,
  NODE_SERVICES,
  RUNNER_LOADERS,
  SERVICES,
} from './tooling';

export const isBoundary = ({ script, name }: Frame) =>
  script.origin === 'own' && (name === 'runInScope' || name === 'awaitInScope');

/** Whether this frame is a wrapped call in progress. */
export const isWatchedCall = ({ script, name }: Frame): boolean =>
  script.origin === 'own' && name === 'watchCall';

export function until(frames: Frame[], isEnd: (frame: Frame) => boolean): Frame[] {
  const end = frames.findIndex(isEnd);
  return end < 0 ? frames : frames.slice(0, end);
}

export function isLoading(frame: Frame, index: number, frames: Frame[]): boolean {
  const { origin, path } = frame.script;
  if (origin === 'runner') return RUNNER_LOADERS.test(frame.name.slice(frame.name.lastIndexOf('.') + 1));
  if (origin === 'node') return !frame.waiting && path.startsWith('node:internal/modules/');
  // A script that `vm` runs has a top level too, but is no module.
  return frame.topLevel && isUserCode(frame) && frames[index + 1]?.script.path !== 'node:vm';
}

/** Module loading, transforms, snapshots and the console. `frames` end where the scope began. */
function isToolingWork(frames: Frame[]): boolean {
  if (frames.some(isLoading)) return true;
  const inner = until(frames, isProject);
  const hasProjectFrame = inner.length < frames.length;
  return inner.some(({ script, waiting }) => {
    const name = script.package?.name;
    if (name === undefined) return !waiting && NODE_SERVICES.test(script.path);
    return SERVICES.test(name) || (!hasProjectFrame && COMPILERS.test(name));
  });
}

/** Whether a function was handed to whoever called it, rather than being part of their own work. */
const isHandedOver = ({ script, name }: Frame) =>
  (script.origin === 'own' && name === 'callBound') || script.path === 'node:events';

export function isExemptCall(stack: Frame[]): boolean {
  const frames = until(stack, isBoundary);
  const caller = frames.find(
    (frame) => isHandedOver(frame) || !['relay', 'native', 'own'].includes(frame.script.origin),
  );
  const isTheirs = caller !== undefined && !caller.waiting && !isUserCode(caller) && !isHandedOver(caller);
  const isFrameworks = LAZY_FRAMEWORKS.test(caller?.script.package?.name ?? '') && !frames.some(isProject);
  return isTheirs || isFrameworks || isToolingWork(frames);
}

/** In production a browser does this work. A server that uses jsdom itself has no global `document`, and does it on its loop. */
function isDomWork(inner: Frame[]): boolean {
  const hasDom = () => 'document' in (project.realm?.deref() ?? {});
  return inner.some(({ script }) => DOM_ENVIRONMENTS.test(script.package?.name ?? '')) && hasDom();
}

/** For a sample of CPU time. Node's internals count here, since they work for whoever called them. */
export function isExemptWork(stack: Frame[]): boolean {
  const frames = until(stack, isBoundary);
  const inner = until(frames, isProject);
  // Without a project frame, the runner is at the bottom of the stack whatever it runs.
  const suspects = inner.length < frames.length ? inner : until(inner, isUserCode);
  const isOurs = ({ script, name }: Frame) => script.origin === 'own' && name === 'asOwnWork';
  return (
    suspects.some(({ script }) => script.origin === 'runner') ||
    frames.some(isOurs) ||
    inner.some(isWatchedCall) ||
    isDomWork(inner) ||
    isToolingWork(frames)
  );
}
