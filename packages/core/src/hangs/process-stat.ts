// What Linux tells of a process.
import { realFs } from '../support/builtins';

export interface Stat {
  pid: number;
  parent: number;
  group: number;
  state: string;
  /** In hundredths of a second since the machine started. */
  started: number;
}

export function statOf(pid: number): Stat | undefined {
  try {
    const text = realFs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    // The program's name comes before these, and may hold anything.
    const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
    const [parent, group, started] = [Number(fields[1]), Number(fields[2]), Number(fields[19])];
    return { pid, state: fields[0]!, parent, group, started };
  } catch {
    return undefined;
  }
}

/** As `started`, on any system. */
export const startOfThisProcess = (): number =>
  statOf(process.pid)?.started ??
  Math.round((process.getBuiltinModule('node:os').uptime() - process.uptime()) * 100);
