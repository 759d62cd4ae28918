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
