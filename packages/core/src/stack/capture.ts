import vm from 'node:vm';

export type CallSite = NodeJS.CallSite & { getPosition(): number };
type Capture = (above: unknown, limit: number) => CallSite[] | string;

// In a context of its own, `Error` can stay set up for raw stacks, and nobody else's is touched.
const SOURCE = `
  Error.prepareStackTrace = (_, sites) => sites;
  const { captureStackTrace } = Error;
  (above, limit) => {
    Error.stackTraceLimit = limit;
    const holder = {};
    captureStackTrace(holder, above);
    return holder.stack;
  }`;

/** Nearly every stack has fewer. */
export const NEAREST_FRAMES = 200;

let capture: Capture | undefined;

/** The callers of `above`, nearest first. Gives nothing while a stack is being formatted. */
export function captureStack(above: unknown, limit = NEAREST_FRAMES): CallSite[] | undefined {
  const sites = (capture ??= vm.runInContext(
    SOURCE,
    vm.createContext(vm.constants.DONT_CONTEXTIFY),
  ) as Capture)(above, limit);
  return typeof sites === 'string' ? undefined : sites;
}
