// A message may show a path or a program's name. Anything that might be more than that is left out.

import { hasToken } from '../support/path-like';

/** What was given as a path. Whether it is one, and so may be shown, is judged later. */
export function pathOf([value]: unknown[]): string | undefined {
  const url = value as Partial<URL> | null | undefined;
  const text = typeof value === 'object' && url?.protocol === 'file:' ? url.pathname : value;
  return typeof text === 'string' && text.length <= 300 ? text : undefined;
}

/** The first word of a command, when it is plainly a program. With `shell: true`, a file is a command too. */
export function programOf([command]: unknown[]): string | undefined {
  if (typeof command !== 'string') return undefined;
  const rest = command.replace(/^\s*(\w+=("[^"\\`]*"|'[^']*'|[^\s"'`$\\(]*)\s+)*/, '');
  const word = /^(?:"([^"$`=]+)"|'([^'=]+)'|([\w./\\:@+-]+))(?=$|[\s;&|<>])/.exec(rest);
  const program = word?.[1] ?? word?.[2] ?? word?.[3] ?? '';
  const name = program.split(/[/\\]/).at(-1);
  // Quotes may also hold a whole command.
  return name && !hasToken(name) && !/[:@\s]/.test(name) && !/\s-/.test(program) ? name : undefined;
}
