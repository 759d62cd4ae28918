// Source text for work whose length is CPU time, so that a busy machine changes no verdict.

export const USED =
  'const used = ({ user, system } = process.threadCpuUsage?.() ?? process.cpuUsage()) => (user + system) / 1000;';

/** A function that computes for `ms` in a loop of its own, on a line with the marker `@name`. It needs `USED`.
 * Its rounds are long: on a busy machine a thread loses its core in system calls, and the samples gather there. */
export const work = (name: string, ms = 0): string => `function ${name}(ms = ${ms}) {
  let hash = 1;
  for (const end = used() + ms; used() < end; ) for (let n = 0; n < 1e6; n++) hash = (hash * 31 + n) | 0; // @${name}
  return hash;
}`;

/** `burn(ms, step)` repeats a step for `ms`, and gives its last result. For the same reason as above, it reads the
 * time only between growing batches of steps. */
export const BURN = `function burn(ms, step) {
  ${USED}
  let result;
  for (let start = used(), spent = 0, done = 0; spent < ms; spent = used() - start) {
    const goal = done === 0 ? 1 : Math.min(5 * done, (done * ms) / spent);
    for (; done < goal; done++) result = step();
  }
  return result;
}`;
