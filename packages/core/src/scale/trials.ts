// The runs that have been made at each size.
import type { SizeResult } from '../model/public-types';
import type { Hold } from './longest-hold';

export interface Trial extends Hold {
  /** What making the input and running took, without the wait for a core. */
  costMs: number;
  /** The memory that the input took, as far as can be told. */
  inputBytes: number;
}

export interface Trials {
  /** Rising. */
  readonly sizes: readonly number[];
  readonly spentMs: number;
  run(n: number): Promise<void>;
  at(n: number): readonly Trial[];
  /** The run with the shortest hold. Whatever else the machine does can only add to a hold. */
  best(n: number): Trial;
  results(): SizeResult[];
}

export function createTrials(runOnce: (n: number) => Promise<Trial>): Trials {
  const bySize = new Map<number, Trial[]>();
  const at = (n: number) => bySize.get(n) ?? [];
  const trials = {
    sizes: [] as number[],
    spentMs: 0,
    async run(n: number) {
      const trial = await runOnce(n);
      bySize.set(n, [...at(n), trial]);
      trials.sizes = [...bySize.keys()].sort((a, b) => a - b);
      trials.spentMs += trial.costMs;
    },
    at,
    best: (n: number) => at(n).reduce((best, trial) => (trial.ms < best.ms ? trial : best)),
    results: () => trials.sizes.map((n) => ({ n, longestMs: trials.best(n).ms })),
  };
  return trials;
}
