import { COMMANDS, type Command, type Option } from './command-table';

function section(title: string, rows: [string, string][]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return [`${title}:`, ...rows.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`)].join('\n');
}

const spell = (name: string, { value }: Option) => (value ? `--${name} ${value}` : `--${name}`);

export function generalHelp(): string {
  const commands = Object.entries(COMMANDS).map(([name, { summary }]): [string, string] => [name, summary]);
  return [
    'Usage: loopguard <command> [options]',
    section('Commands', commands),
    section('Options', [
      ['-h, --help', "Show this, or after a command, that command's options"],
      ['-v, --version', 'Show the version'],
    ]),
  ].join('\n\n');
}

export function commandHelp(name: string, { summary, takes, options, exitCodes }: Command): string {
  const entries = Object.entries(options);
  const usage = [
    `Usage: loopguard ${name}`,
    ...(takes === 'files' ? ['FILE...'] : []),
    ...entries.map(([key, option]) => `[${spell(key, option)}]`),
    ...(takes === 'runner args' ? ['[-- runner args]'] : []),
    ...(takes === 'a command' ? ['-- COMMAND...'] : []),
  ];
  const rows = entries.map(([key, option]): [string, string] => [
    (option.short ? `-${option.short}, ` : '') + spell(key, option),
    option.help,
  ]);
  return [usage.join(' '), `${summary}.`, section('Options', rows), `Exit code: ${exitCodes}.`].join('\n\n');
}
