// What Linux tells of a process.
import { realFs } from '../support/builtins';

export interface Stat {
  pid: number;
  parent: number;
  state: string;
  /** In hundredths of a second since the machine started. */
  started: number;
}

export function statOf(pid: number): Stat | undefined {
  try {
    const text = realFs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    // The program's name comes before these, and may hold anything.
    const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
    return { pid, state: fields[0]!, parent: Number(fields[1]), started: Number(fields[19]) };
  } catch {
    return undefined;
  }
}
