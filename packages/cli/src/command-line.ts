import { parseArgs } from 'node:util';
import { ownRequire, quote, UsageError } from '@loopguard/core';
import { COMMANDS, type Command, type Input } from './command-table';
import { commandHelp, generalHelp } from './help';

const WHERE_THE_REST_GOES = {
  files: '',
  'runner args': 'Arguments for the runner go after --. ',
  'a command': 'The command goes after --. ',
};

const isHelp = (arg: string) => arg === '--help' || arg === '-h';

function commandNamed(name: string): Command {
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name]!;
  throw new UsageError(`unknown command ${quote(name)}. Choose one of ${Object.keys(COMMANDS).join(', ')}.`);
}

function readInput(name: string, { options, takes }: Command, args: string[]): Input {
  const { tokens } = parseArgs({
    args,
    strict: false,
    tokens: true,
    options: Object.fromEntries(
      Object.entries(options).map(([key, { value, short }]) => [
        key,
        { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
      ]),
    ),
  });
  const input: Input = { values: {}, flags: new Set(), rest: [] };
  const advice = `${(takes && WHERE_THE_REST_GOES[takes]) ?? ''}See loopguard ${name} --help.`;
  let restBegan = takes === 'files';

  for (const token of tokens) {
    if (token.kind === 'option-terminator') {
      restBegan = takes !== undefined;
    } else if (token.kind === 'positional') {
      if (!restBegan) throw new UsageError(`unexpected argument ${quote(token.value)}. ${advice}`);
      input.rest.push(token.value);
    } else {
      const { name: key, rawName, value, inlineValue } = token;
      if (!Object.hasOwn(options, key)) throw new UsageError(`unknown option ${rawName}. ${advice}`);
      const placeholder = options[key]!.value;
      if (!placeholder && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
      if (placeholder && (!value || (!inlineValue && value.startsWith('-'))))
        throw new UsageError(`${rawName} needs a value: ${rawName} ${placeholder}`);
      if (key in input.values) throw new UsageError(`${rawName} is given twice.`);
      if (placeholder) input.values[key] = value;
      else input.flags.add(key);
    }
  }
  return input;
}

function show(text: string): number {
  console.log(text);
  return 0;
}

/** Gives the exit code. Bad input throws a UsageError. */
export async function runCommandLine([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    console.error(generalHelp());
    return 2;
  }
  if (name === '--version' || name === '-v')
    return show((ownRequire('../package.json') as { version: string }).version);
  if (name === 'help' || isHelp(name))
    return show(args[0] ? commandHelp(args[0], commandNamed(args[0])) : generalHelp());

  const command = commandNamed(name);
  const own = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  if (own.some(isHelp)) return show(commandHelp(name, command));
  return command.run(readInput(name, command, args));
}
