// Two small shells that tell what a Node process cannot find out, or do what it cannot do, by itself.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

function startShell(script: string, args: string[], detached: boolean) {
  const shell = spawn('/bin/sh', ['-c', script, 'loopguard', ...args], {
    detached,
    stdio: ['pipe', 'pipe', 'ignore'],
    cwd: '/',
  });
  for (const emitter of [shell, shell.stdin]) emitter.on('error', () => {});
  return shell;
}

/**
 * Ctrl-C reaches the whole process group, and `kill PID` only this process. A command that got the signal already must
 * not get it again, since many take a second one as the order to skip their cleaning up. A shell in the same group
 * tells the two apart: it is still there to answer only if the group was not signalled.
 */
export function createGroupProbe() {
  const start = () => startShell('ulimit -c 0; while read -r line; do echo; done', [], false);
  let shell = start();

  return {
    async wasGroupSignalled(): Promise<boolean> {
      const asked = shell;
      shell = start();
      const answer = new Promise<boolean>((resolve) => {
        if (asked.stdout.closed) resolve(true);
        asked.stdout.on('data', () => resolve(false)).on('close', () => resolve(true));
      });
      asked.stdin.end('\n');
      return answer;
    },
    close: (): void => void shell.stdin.end(),
  };
}

/** Has a process group killed if this process is killed first. Gives the function that calls that off. */
export function killGroupIfKilled(group: number): () => Promise<unknown> {
  const shell = startShell('read -r line || kill -s KILL -- "-$1"', [String(group)], true);
  const ended = once(shell, 'close').catch(() => {});
  return () => (shell.stdin.end('\n'), ended);
}
