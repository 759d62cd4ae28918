import type { Runner } from '../project/runners';
import { configArgument, type TestScript } from '../project/test-script';

/** Options that write files or wait for keys. The drivers switch them off. */
const OVERRIDDEN =
  /^(-u|--(update(-?snapshot)?|watch(-?all)?|ui|(collect-?)?coverage|reporters?|output-?file|json))($|[=.])/i;

/** The switches among them are also taken out: Jest's `--watch` would still narrow the run to changed files. */
const SWITCH = /^(-u|--(update(-?snapshot)?|watch(-?all)?|ui|(collect-?)?coverage))($|=)/i;

function withoutSwitches(args: string[]): string[] {
  const isValue = (arg: string, previous = '') =>
    /^(true|false|all|new|none)$/.test(arg) && SWITCH.test(previous);
  return args.filter((arg, index) => !SWITCH.test(arg) && !isValue(arg, args[index - 1]));
}

const optionOf = (arg: string) => /^-[^=]+/.exec(arg)?.[0];

/** A runner takes an option that is given twice for a list, so the script's one gives way. */
function withoutRepeats(scriptArgs: string[], userArgs: string[]): string[] {
  const given = new Set(userArgs.map(optionOf).filter(Boolean));
  return scriptArgs.filter((arg, index) => {
    const previous = scriptArgs[index - 1] ?? '';
    return !given.has(optionOf(arg) ?? previous);
  });
}

/** The test script's way to start the runner, with the user's arguments after it as under `npm test --`. */
export function planInvocation(runner: Runner, script: TestScript | undefined, userArgs: string[]) {
  // A config of one's own choice makes another run than the script's.
  const inherited = script && configArgument(userArgs) === undefined ? script.args : [];
  const args = [withoutRepeats(inherited, userArgs), userArgs].flatMap((list) =>
    runner === 'vitest' && /^(run|watch|dev)$/.test(list[0] ?? '') ? list.slice(1) : list,
  );
  return {
    env: script?.env ?? {},
    nodeArgs: script?.nodeArgs ?? [],
    args: withoutSwitches(args),
    ignored: userArgs.filter((arg) => OVERRIDDEN.test(arg)),
  };
}
