// Counts the turns of the event loop. Callbacks that were ready together, such as ten immediates, run in one turn.
import { performance } from 'node:perf_hooks';

const { nodeTiming } = performance;
/** Node 22 has no count before 22.8. There each callback is taken for a round. */
const roundOfLibuv = () => (nodeTiming as Partial<typeof nodeTiming>).uvMetricsInfo?.loopCount ?? NaN;

/** `roundOf` counts the rounds of libuv's loop. Each has one turn for I/O, one for immediates and one for timers. */
export function createTurnCounter(roundOf: () => number = roundOfLibuv) {
  let turn = 0;
  let round: number | undefined;
  const phasesOfRound = new Set<string>();

  return {
    count: (): number => turn,

    /** Call with the asynchronous resource of each callback that is about to run. */
    noteCallback(resource: object): void {
      // A promise never has a turn of its own.
      if ('then' in resource) return;
      const present = roundOf();
      if (present !== round) {
        round = present;
        phasesOfRound.clear();
        turn++;
      }
      const phase = resource.constructor?.name;
      if ((phase !== 'Immediate' && phase !== 'Timeout') || phasesOfRound.has(phase)) return;
      phasesOfRound.add(phase);
      turn++;
    },

    /** Forgets the past, before counting begins in the middle of a callback. */
    reset(): void {
      round = roundOf();
      phasesOfRound.clear();
    },
  };
}
