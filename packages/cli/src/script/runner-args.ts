import type { Runner } from '@loopguard/report';

/** Options that write files or wait for keys. They are switched off inside the runner. */
const OVERRIDDEN =
  /^(-u|--(update(-?snapshot)?|watch(-?all)?|ui|(collect-?)?coverage|reporters?|output-?file|json))($|[=.])/i;

/** The switches among them are also taken out: Jest's `--watch` would still narrow the run to changed files. */
const SWITCH = /^(-u|--(update(-?snapshot)?|watch(-?all)?|ui|(collect-?)?coverage))($|=)/i;

/** Options whose next word is no path of tests. After any other option it may be one. */
const TAKES_VALUE =
  /^(-[ctrw]|--(config|root(-?dir)?|test-?(name-?pattern|timeout|environment)|env(ironment)?|shard|(max|min)-?workers|pool|project|reporters?|mode|preset|retry|seed|output-?file))$/i;

const CHOOSES_SUITE = /^(-[cr]|--(config|root(-?dir|s)?|dir|(select-?)?projects?|test-?(match|regex)))($|=)/i;

const optionOf = (arg: string) => /^-[^=]+/.exec(arg)?.[0];

/** The values that follow the last use of an option. */
export function valuesOf(args: string[], ...names: string[]): string[] | undefined {
  const at = args.findLastIndex((arg) => names.includes(optionOf(arg) ?? ''));
  if (at < 0) return undefined;
  const inline = /=(.*)/s.exec(args[at]!)?.[1];
  const rest = args.slice(at + 1);
  const end = rest.findIndex(optionOf);
  return inline === undefined ? rest.slice(0, end < 0 ? undefined : end) : [inline];
}

export const configArgument = (args: string[]): string | undefined => valuesOf(args, '--config', '-c')?.[0];

/** The names of the options among these that have no effect. A value may be a secret. */
export const overriddenOptions = (args: string[]): string[] =>
  args.filter((arg) => OVERRIDDEN.test(arg)).map((arg) => optionOf(arg)!);

const withoutCommand = (runner: Runner, args: string[]) =>
  runner === 'vitest' && /^(run|watch|dev)$/.test(args[0] ?? '') ? args.slice(1) : args;

function withoutSwitches(args: string[]): string[] {
  const isValue = (arg: string, previous = '') =>
    /^(true|false|all|new|none)$/.test(arg) && SWITCH.test(previous);
  return args.filter((arg, index) => !SWITCH.test(arg) && !isValue(arg, args[index - 1]));
}

/** A runner takes an option that is given twice for a list, so the script's one gives way. */
function withoutRepeats(scriptArgs: string[], userArgs: string[]): string[] {
  const given = new Set(userArgs.map(optionOf).filter(Boolean));
  return scriptArgs.filter((arg, index) => {
    const previous = scriptArgs[index - 1] ?? '';
    return !given.has(optionOf(arg) ?? (previous.includes('=') ? '' : previous));
  });
}

/** The script's arguments with the user's after them, as under `npm test --`. */
export function joinArguments(runner: Runner, scriptArgs: string[], userArgs: string[]): string[] {
  // A config of one's own choice makes another run than the script's.
  const inherited = configArgument(userArgs) === undefined ? scriptArgs : [];
  return withoutSwitches(
    [withoutRepeats(inherited, userArgs), userArgs].flatMap((list) => withoutCommand(runner, list)),
  );
}

function namesPaths(runner: Runner, args: string[]): boolean {
  return withoutSwitches(withoutCommand(runner, args)).some(
    (arg, index, all) =>
      /^--test-?path-?pattern/i.test(arg) || (!optionOf(arg) && !TAKES_VALUE.test(all[index - 1] ?? '')),
  );
}

/**
 * Whether the user's arguments could make one start of the runner take tests that are not its own, such as those
 * that the script gives another database. Paths add up, where other filters narrow.
 */
export function widens(runner: Runner, scriptArgs: string[], userArgs: string[]): boolean {
  const repeated = withoutRepeats(scriptArgs, userArgs).length < scriptArgs.length;
  return (
    userArgs.some((arg) => CHOOSES_SUITE.test(arg)) ||
    (repeated && userArgs.some((arg) => /^(-t|--.*(pattern|exclude|shard|tags))/i.test(arg))) ||
    (namesPaths(runner, scriptArgs) && namesPaths(runner, userArgs))
  );
}
