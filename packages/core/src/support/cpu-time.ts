import { realFs } from './builtins';

const cpuUsage = process.cpuUsage.bind(process);

type Usage = () => NodeJS.CpuUsage;
const inMs = (usage: Usage) => () => {
  const { user, system } = usage();
  return (user + system) / 1000;
};

function chooseClock(): () => number {
  const { threadCpuUsage } = process as { threadCpuUsage?: Usage };
  if (threadCpuUsage) return inMs(threadCpuUsage.bind(process));
  try {
    const file = realFs.openSync('/proc/thread-self/schedstat', 'r');
    const bytes = Buffer.alloc(64);
    const read = () => parseInt(bytes.toString('latin1', 0, realFs.readSync(file, bytes, 0, 64, 0))) / 1e6;
    if (read() > 0) return read;
  } catch {
    // Not Linux.
  }
  return inMs(cpuUsage);
}

let clock: (() => number) | undefined;

/** The CPU time of this thread in ms. Node 20 outside Linux can only tell that of the whole process. */
export function cpuTime(): number {
  // Linux updates a thread's figure only every few milliseconds, and when the whole process is asked for.
  cpuUsage();
  return (clock ??= chooseClock())();
}
