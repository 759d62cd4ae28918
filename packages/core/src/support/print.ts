import type Colors from 'picocolors';
import { realFs } from './builtins';
import { ownRequire } from './own-require';
import { withRealFs } from './own-work';

/** Writes to stderr, past consoles that tests silence or watch. The first line stands out. */
export function print(text: string): void {
  withRealFs(() => {
    const { yellow, isColorSupported } = ownRequire('picocolors') as typeof Colors;
    const colored = isColorSupported && (process.stderr.isTTY || process.env.FORCE_COLOR);
    const bytes = Buffer.from(`${colored ? text.replace(/^.*/, (line) => yellow(line)) : text}\n`);
    let written = 0;
    try {
      while (written < bytes.length) written += realFs.writeSync(2, bytes, written);
    } catch (error) {
      // A full pipe takes the rest later. A closed one has no reader.
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN') process.stderr.write(bytes.subarray(written));
    }
  });
}

const printed = new Set<string>();

export function printOnce(text: string): void {
  if (printed.has(text) || printed.size >= 1000) return;
  printed.add(text);
  print(text);
}
