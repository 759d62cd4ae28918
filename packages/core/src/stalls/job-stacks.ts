// The stacks of a few promise jobs in a hold, from which the loop that keeps the hold going is found.
import type { Frame } from '../stack/frame';

export interface JobStack {
  time: number;
  frames: Frame[];
}

/** A hold that never ends must not fill the memory. */
const MAX_STACKS = 2000;

export function createJobStacks<Owner>() {
  let stacks: (JobStack & { owner: Owner })[] = [];
  return {
    /** One in each `everyMs` is enough to tell a chain of jobs from one long job. */
    isDue: (time: number, everyMs: number): boolean =>
      stacks.length < MAX_STACKS && time - (stacks.at(-1)?.time ?? -Infinity) >= everyMs,
    add: (owner: Owner, stack: JobStack): void => void stacks.push({ ...stack, owner }),
    /** Those since the loop last turned. */
    of: (owner: Owner): JobStack[] => stacks.filter((stack) => stack.owner === owner),
    forget(): void {
      if (stacks.length > 0) stacks = [];
    },
  };
}
