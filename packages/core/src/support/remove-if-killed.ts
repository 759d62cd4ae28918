// A signal ends a process without its exit handlers. Listening for the signal is no cure: Ctrl-C would then no longer
// end a process that is stuck in a loop. So a small second process waits for the end of this one, and cleans up.
import fs from 'node:fs';
import path from 'node:path';
import type { Socket } from 'node:net';

const SHELL = '/bin/sh';

// Standard input ends when this process does, however that happens. Workers may write for a moment longer.
const IN_SHELL = 'read -r line; rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }';
const IN_NODE = `process.stdin.resume().on('close', () =>
  fs.rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 5 }))`;

/** Has a folder removed once this process has ended. Calling the result has it removed now. */
export function removeIfKilled(folder: string): () => void {
  try {
    const [program, args] =
      process.platform !== 'win32' && fs.existsSync(SHELL)
        ? [SHELL, ['-c', IN_SHELL, 'loopguard', path.resolve(folder)]]
        : [process.execPath, ['-e', IN_NODE, path.resolve(folder)]];
    const cleaner = process.getBuiltinModule('node:child_process').spawn(program, args, {
      // Ctrl-C goes to the whole process group.
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
      windowsHide: true,
      cwd: path.resolve('/'),
      env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' },
    });
    cleaner.on('error', () => {}).unref();
    const pipe = (cleaner.stdin as Socket).on('error', () => {}).unref();
    return () => void pipe.destroy();
  } catch {
    // No process may be started, as under Node's permission model. A run that ends by itself still cleans up.
    return () => {};
  }
}
