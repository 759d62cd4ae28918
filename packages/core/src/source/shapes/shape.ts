import type { Node } from '@babel/types';

export type ShapeKind = 'nested-search' | 'growing-copy' | 'serial-await';

/** Code that is fine on a few items and slow on many. */
export interface Shape {
  kind: ShapeKind;
  /** The search, the copy or the `await`. */
  node: Node;
  /** The part of it to point at. */
  at: Node;
  /** The loop that repeats it: a statement, or a callback such as that of `map`. */
  loop?: Node;
  /**
   * The source suggests that it is harmless, as with a search of a constant list. That keeps it out of a list of
   * suspects. It still explains a hold that was measured there.
   */
  looksHarmless: boolean;
}

export const SHAPE_HINTS: Record<ShapeKind, string> = {
  'nested-search':
    'this searches a collection again for each item: build a Map or a Set once, before the loop, and look each item up in it',
  'growing-copy':
    'this copies all that was gathered so far for each item: add to it in place, with push, set or an assignment',
  'serial-await':
    'these awaits do not depend on each other: start them together with Promise.all, a bounded number at a time',
};
