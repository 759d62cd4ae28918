// The cost of a call must not grow with the depth of its stack. So only the nearest frames are taken at each call, and
// those below them only now and then.
import { captureStack, NEAREST_FRAMES, type CallSite } from './capture';

/** More than V8's stack holds. Only a chain of awaits can be longer. */
const ALL_FRAMES = 12_000;
/** So many deep calls in a row get their whole stack, and after those one in `ONE_IN`. */
const EXACT_CALLS = 20;
const ONE_IN = 100;
const MAX_KEPT = 1000;

export function createDeepStacks<Frame>(frameOf: (site: CallSite) => Frame) {
  /** What lay below each frame when it was last seen as the deepest of the nearest. */
  const known = new Map<Frame, Frame[]>();
  let credit = EXACT_CALLS * ONE_IN;

  return {
    /** The frames below `nearest`, which are the callers of `above`. Those that recursion repeats are given once. */
    below(nearest: CallSite[], above: unknown): Frame[] {
      const last = frameOf(nearest.at(-1)!);
      credit = Math.min(credit + 1, EXACT_CALLS * ONE_IN);
      if (credit < ONE_IN && known.has(last)) return known.get(last)!;
      credit = Math.max(credit - ONE_IN, 0);
      const sites = captureStack(above, ALL_FRAMES)?.slice(NEAREST_FRAMES) ?? [];
      if (known.size >= MAX_KEPT) known.clear();
      const frames = [...new Set(sites.map(frameOf))].slice(-NEAREST_FRAMES);
      known.set(last, frames);
      return frames;
    },

    /** For when other code runs, such as the next test. */
    forget(): void {
      known.clear();
      credit = EXACT_CALLS * ONE_IN;
    },
  };
}
