/** Node takes `--debug_port` for `--debug-port`. A flag's value is left as it is. */
export const withDashes = (flag: string): string =>
  flag.replace(/^--[^=]*/, (name) => name.replaceAll('_', '-'));

/** As Node reads NODE_OPTIONS: double quotes group, and between them a backslash escapes. */
function splitOptions(options: string): string[] {
  const words = options.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/gs) ?? [];
  return words.map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/gs, (_, quoted: string) => quoted.replace(/\\(.)/gs, '$1')),
  );
}

/** The flags of a command line and of NODE_OPTIONS in one line, each in the spelling of Node's manual. */
export const joinNodeFlags = (execArgv: readonly string[], options = ''): string =>
  [...execArgv, ...splitOptions(options)].map(withDashes).join(' ');

/** This process's flags, wherever they were given. */
export const nodeFlags = joinNodeFlags(process.execArgv, process.env.NODE_OPTIONS);
