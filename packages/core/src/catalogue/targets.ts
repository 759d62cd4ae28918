// A message may show a path or a program's name. Anything that might be more than that is left out.

/** Libraries try `existsSync(keyOrPath)`, so a key or a connection string can arrive as a path. */
const NOT_A_PATH = /-----BEGIN|:\/\/[^/]*@|^\s*[{[<]|\n.*\n/;

export function pathOf([value]: unknown[]): string | undefined {
  const url = value as Partial<URL> | null | undefined;
  const text = typeof value === 'object' && url?.protocol === 'file:' ? url.pathname : value;
  return typeof text === 'string' && text.length <= 300 && !NOT_A_PATH.test(text) ? text : undefined;
}

/** The first word of a command, when it is plainly a program. With `shell: true`, a file is a command too. */
export function programOf([command]: unknown[]): string | undefined {
  if (typeof command !== 'string') return undefined;
  const rest = command.replace(/^\s*(\w+=("[^"\\`]*"|'[^']*'|[^\s"'`$\\(]*)\s+)*/, '');
  const word = /^(?:"([^"$`=]+)"|'([^'=]+)'|([\w./\\:@+-]+))(?=$|[\s;&|<>])/.exec(rest);
  return (word?.[1] ?? word?.[2] ?? word?.[3])?.split(/[/\\]/).at(-1);
}
