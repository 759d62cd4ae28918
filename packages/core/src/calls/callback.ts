import { withRealFs } from '../support/own-work';
import { isWatchedCall, until } from '../stack/exempt';
import { isProject, isUserCode, type Frame } from '../stack/frame';
import { placeOf } from '../stack/original';

/** For a call made inside a wrapped function: whether a callback of the user's made it. */
export function isFromCallback(stack: Frame[], outer: { marked: boolean; args: unknown[] }): boolean {
  const between = until(stack, isWatchedCall).filter(isUserCode);
  const wrapped = between.at(-1);
  if (!outer.marked || !wrapped || !isProject(wrapped)) return between.some(isProject);
  // The marked function is project code too, so only their names tell its callbacks from its helpers.
  const names = outer.args
    .flatMap((arg) => (typeof arg === 'object' && arg ? ownValues(arg) : [arg]))
    .flatMap((value) => (typeof value === 'function' ? [value.name] : []));
  const isInsideWrapped = (frame: Frame) =>
    frame.script === wrapped.script && withRealFs(() => placeOf(frame).names === placeOf(wrapped).names);
  return between.some((frame) => isProject(frame) && names.includes(frame.name) && !isInsideWrapped(frame));
}

const ownValues = (object: object): unknown[] =>
  ArrayBuffer.isView(object)
    ? []
    : Object.values(Object.getOwnPropertyDescriptors(object)).map(({ value }) => value as unknown);
