import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A signal that reaches only the runner's main process would leave its workers running. */
export function endWorkersOnSignal(): void {
  const children = new Set<ChildProcess>();
  subscribe('child_process', (message) => {
    const child = (message as { process: ChildProcess }).process;
    children.add(child.once('close', () => children.delete(child)));
  });
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      for (const child of children) if (child.pid) child.kill();
      process.exit(1);
    });
  }
}
