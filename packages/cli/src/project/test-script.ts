import { isRecord } from '@loopguard/core';
import type { Project } from './project';
import type { Runner } from './runners';

/** How `npm test` starts the runner. Many projects keep a part of their config there. */
export interface TestScript {
  env: Record<string, string>;
  nodeArgs: string[];
  args: string[];
  /** What of the script could not be taken over. */
  caveat?: string;
  /** The script may run other tests than this does. */
  partial?: boolean;
}

const TOKEN = /(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s"'\\&|;<>])+|[&|;<>]+/g;
const PART = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)|([^"'\\]+)/g;
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
const LAUNCHER = /^(cross-env|env|npx|pnpm|yarn|exec|node|c8|nyc)$/;

function unquote(token: string, env: NodeJS.ProcessEnv): string {
  const expand = (text: string) =>
    text.replace(/\\(["\\$`])|\$(\w+)|\$\{(\w+)\}/g, (_, char?: string, bare?: string, braced?: string) => {
      return char ?? env[bare ?? braced!] ?? '';
    });
  return token.replace(
    PART,
    (_, double?: string, single?: string, char?: string, bare?: string) =>
      single ?? char ?? expand(double ?? bare!),
  );
}

/** The words of each command in a script, without redirections. */
function commandsOf(script: string, env: NodeJS.ProcessEnv): string[][] {
  const commands: string[][] = [[]];
  let redirected = false;
  for (const token of script.replace(/\s\d(?=>)/g, ' ').match(TOKEN) ?? []) {
    if (/^[&|;]+$/.test(token)) commands.push([]);
    else if (!redirected && !/^[&<>]/.test(token)) commands.at(-1)!.push(unquote(token, env));
    redirected = /^&?[<>]/.test(token);
  }
  return commands;
}

function invocation(words: string[], runner: Runner): TestScript | undefined {
  const isRunner = new RegExp(`^(${runner}|.*node_modules[\\\\/].*\\b${runner}(\\.m?js)?)$`);
  const at = words.findIndex((word) => isRunner.test(word));
  if (at < 0) return undefined;
  const before = words.slice(0, at);
  const nodeAt = before.indexOf('node');
  const launchers = nodeAt < 0 ? before : before.slice(0, nodeAt);
  const unknown = launchers.find(
    (word) => !ASSIGNMENT.test(word) && !word.startsWith('-') && !LAUNCHER.test(word),
  );
  // After any other program, the runner's name is a mere argument unless `--` hands over to it.
  if (unknown && before.at(-1) !== '--') return undefined;
  const assignments = launchers.map((word) => ASSIGNMENT.exec(word)).filter((match) => match !== null);
  return {
    env: Object.fromEntries(assignments.map(([, name, value]) => [name!, value!])),
    nodeArgs: nodeAt < 0 ? [] : before.slice(nodeAt + 1),
    args: words.slice(at + 1),
    ...(unknown && { caveat: `The test script starts ${runner} through ${unknown}, and this run does not.` }),
  };
}

function invocations(
  scripts: Record<string, unknown>,
  runner: Runner,
  env: NodeJS.ProcessEnv,
  chain: string[],
): TestScript[] {
  const script = scripts[chain.at(-1)!];
  if (typeof script !== 'string') return [];
  return commandsOf(script, env).flatMap((words) => {
    const at = words.findIndex((word) => /^(npm|pnpm|yarn)$/.test(word));
    const [name = '', ...rest] = at < 0 ? [] : words.slice(words[at + 1] === 'run' ? at + 2 : at + 1);
    if (Object.hasOwn(scripts, name) && !chain.includes(name)) {
      const outer = invocation([...words.slice(0, at), runner], runner);
      const passed = words[at] === 'npm' && !rest.includes('--') ? [] : rest.slice(rest.indexOf('--') + 1);
      return invocations(scripts, runner, env, [...chain, name]).map((inner) => ({
        ...outer,
        ...inner,
        env: { ...outer?.env, ...inner.env },
        args: [...inner.args, ...passed],
      }));
    }
    const found = invocation(words, runner);
    if (!found || !/`|\$\(|\$\{\w+[^\w}]/.test(words.join(' '))) return found ?? [];
    const caveat = 'The test script needs a shell to work out its arguments, so this run goes without them.';
    return { env: {}, nodeArgs: [], args: [], caveat, partial: true };
  });
}

export function readTestScript(
  { manifest }: Project,
  runner: Runner,
  env = process.env,
): TestScript | undefined {
  if (!isRecord(manifest.scripts)) return undefined;
  const [first, second] = invocations(manifest.scripts, runner, env, ['test']);
  if (!first || !second) return first;
  return {
    ...first,
    partial: true,
    caveat: `The test script starts ${runner} more than once, and this run is the first.`,
  };
}

/** The value of `--config` among a runner's arguments. */
export function configArgument(args: string[]): string | undefined {
  const at = args.findIndex((arg) => /^(--config|-c)(=|$)/.test(arg));
  return at < 0 ? undefined : (/=(.*)/s.exec(args[at]!)?.[1] ?? args[at + 1]);
}
