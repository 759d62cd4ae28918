// How this thread has spent its time: running, waiting for a core, or asleep.
import { realFs } from './builtins';

const cpuUsage = process.cpuUsage.bind(process);
const threadCpuUsage = (process as { threadCpuUsage?: typeof cpuUsage }).threadCpuUsage?.bind(process);
const inMs = ({ user, system }: NodeJS.CpuUsage) => (user + system) / 1000;

/** Totals since the thread began. Only Linux tells the last two. */
export interface ThreadTime {
  /** Node 20 outside Linux can only tell that of the whole process. */
  cpuMs: number;
  /** Runnable, but not scheduled. */
  queuedMs?: number;
  /** How often it was given a core. */
  turns?: number;
}

function parseSchedulerStats(text: string): Required<ThreadTime> {
  const [cpu, queued, turns] = text.split(' ');
  return { cpuMs: Number(cpu) / 1e6, queuedMs: Number(queued) / 1e6, turns: Number(turns) };
}

/** How long another thread has waited for a core, where Linux tells. `task` is its folder in /proc. */
export function queuedMsOf(task: string | undefined): number {
  try {
    return (
      (task && parseSchedulerStats(realFs.readFileSync(`/proc/${task}/schedstat`, 'utf8')).queuedMs) || 0
    );
  } catch {
    return 0;
  }
}

function openSchedulerStats(): (() => ThreadTime) | false {
  try {
    const file = realFs.openSync('/proc/thread-self/schedstat', 'r');
    const bytes = Buffer.alloc(64);
    const read = () => {
      // Linux updates a thread's figure only every few milliseconds, and when the whole process is asked for.
      cpuUsage();
      return parseSchedulerStats(bytes.toString('latin1', 0, realFs.readSync(file, bytes, 0, 64, 0)));
    };
    return read().cpuMs > 0 && read;
  } catch {
    return false;
  }
}

let readStats: ReturnType<typeof openSchedulerStats> | undefined;

export function threadTime(): ThreadTime {
  readStats ??= process.platform === 'linux' && openSchedulerStats();
  return readStats ? readStats() : { cpuMs: inMs((threadCpuUsage ?? cpuUsage)()) };
}

export const cpuTime = (): number => threadTime().cpuMs;
