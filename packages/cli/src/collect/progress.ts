import { plural } from '@loopguard/core';
import { note } from '../terminal';

/** In a log, a line at most this often. */
const LOG_INTERVAL_MS = 5000;

/** Counts finished test files on standard error: in place in a terminal, now and then in a log. */
export function createProgress() {
  const live = process.stderr.isTTY && process.env.TERM !== 'dumb';
  let total = 0;
  let done = 0;
  let loggedAt = performance.now();

  const line = () => `${done} of ${plural(total, 'test file')} done`;

  function show() {
    if (live) process.stderr.write(`\r${line()}\x1b[K`);
    else if (done < total && performance.now() - loggedAt > LOG_INTERVAL_MS) {
      loggedAt = performance.now();
      process.stderr.write(`${line()}\n`);
    }
  }

  return {
    start(files: number) {
      total += files;
      if (live) show();
    },
    advance() {
      done++;
      show();
    },
    note(text: string) {
      if (live) process.stderr.write('\r\x1b[K');
      for (const each of text.split('\n')) note(each);
    },
    end() {
      if (live) process.stderr.write('\r\x1b[K');
      if (done > 0) process.stderr.write(`${line()}\n\n`);
    },
  };
}
