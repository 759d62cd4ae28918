// Reads a test script for the starts of a runner that can be seen in it. Whatever is not understood is said to be so:
// the commands then run the script itself.
import fs from 'node:fs';
import path from 'node:path';
import { ownRequire, withDashes } from '@loopguard/core';
import type Picomatch from 'picomatch';
import { readFile, scriptsIn } from './files';
import * as known from './programs';
import { runsTests, type Runner } from './runner';
import { parseShell, type Word } from './shell';
import type { Context, Step } from './steps';

const NODE_OPTION_WITH_VALUE = /^(-[rC]|--(require|import|(experimental-)?loader|conditions|env-file.*))$/;
const MAX_DEPTH = 20;

const textsOf = (words: Word[]) => words.map(({ text }) => text);
const via = (context: Context, program: string, wrappers: string[] = []): Context => ({
  through: program,
  ...context,
  wrappers: [...(context.wrappers ?? []), ...wrappers],
});
const folderAt = (dir: string | undefined, word: Word | undefined) =>
  dir !== undefined && word?.exact && word.text !== '-' ? path.resolve(dir, word.text) : undefined;

function readShell(text: string, outer: Context, passed: Word[] = []): Step[] {
  const commands = parseShell(text);
  const subshells: Context[] = [];
  let context = outer;
  return commands.flatMap(({ after, words, redirects }, index) => {
    for (const operator of after) {
      if (operator === '(') subshells.push(context);
      if (operator === ')') context = subshells.pop() ?? context;
      if (!/&&|;|\n/.test(operator)) context = via(context, operator);
    }
    const all = index === commands.length - 1 ? [...words, ...passed] : words;
    const steps = readCommand(all, redirects.includes('<') ? via(context, '<') : context);
    const [first, ...rest] = words.filter(({ text }) => !known.SHELL_KEYWORD.test(text));
    if (/^(cd|pushd|popd)$/.test(first?.text ?? ''))
      context = { ...context, dir: folderAt(context.dir, rest.at(-1)) };
    const writes = redirects.includes('>');
    const acts = writes || words.some((word) => !word.exact && /\$[({]|`/.test(word.text));
    return steps.map((step): Step => {
      if (step.kind === 'start') return step;
      const kind = acts && step.kind === 'inert' ? 'set-up' : step.kind;
      return { command: textsOf(all), context, writes, ...step, kind };
    });
  });
}

/** A package's script, between its `pre` and `post` scripts. */
function readNamed(name: string, context: Context & { dir: string }, passed: Word[] = []): Step[] {
  const { dir, chain } = context;
  const scripts = scriptsIn(dir);
  return [`pre${name}`, name, `post${name}`].flatMap((each) => {
    const text = scripts[each];
    if (typeof text !== 'string' || chain.some((link) => link.dir === dir && link.name === each)) return [];
    return readShell(
      text,
      { ...context, chain: [...chain, { dir, name: each }] },
      each === name ? passed : [],
    );
  });
}

function readManagerCall(words: Word[], outer: Context): Step[] {
  const program = known.programOf(words[0]!);
  const { words: called, folder, isProgram, options } = known.readScriptCall(words);
  const context =
    options.length > 0 || folder || program.startsWith('bun') ? via(outer, program, options) : outer;
  const dir = folder ? folderAt(outer.dir, folder) : outer.dir;
  if (folder === null || dir === undefined || !fs.existsSync(dir)) return [{ kind: 'hidden', program }];
  const home = fs.existsSync(path.join(dir, 'package.json')) ? dir : (outer.chain.at(-1)?.dir ?? dir);
  const [name, ...passed] = called;
  if (name && !isProgram && Object.hasOwn(scriptsIn(home), name.text))
    return readNamed(name.text, { ...context, dir: home }, passed);
  if (!name || (program === 'npm' && !isProgram)) return [{ kind: 'unknown', program }];
  return readCommand(called, { ...context, dir });
}

function readRunAll(words: Word[], context: Context): Step[] {
  const dir = context.chain.at(-1)!.dir;
  const slashed = (name: string) => name.replaceAll(':', '/');
  return words.flatMap(({ text }) => {
    const [pattern, ...passed] = parseShell(text)[0]?.words ?? [];
    if (!pattern?.text || text.startsWith('-')) return [];
    const matches = (ownRequire('picomatch') as typeof Picomatch)(slashed(pattern.text));
    const args = passed.filter((word) => word.text !== '--');
    return Object.keys(scriptsIn(dir))
      .filter((name) => matches(slashed(name)))
      .flatMap((name) => readNamed(name, { ...context, dir }, args));
  });
}

/** A program that is not known: what it seems to start, from its arguments or the file that it runs. */
function readWrapper(words: Word[], outer: Context): Step[] {
  const program = known.programOf(words[0]!);
  if (known.TASK_RUNNER.test(program)) return [{ kind: 'hidden', program }];
  const isCommand = (word: Word) =>
    known.runnerOf(word) ?? [known.PACKAGE_MANAGER, known.RUN_ALL].some((name) => name.test(word.text));
  const at = words.findIndex((word, index) => index > 0 && isCommand(word));
  const own = textsOf(words.slice(0, at > 0 ? at : undefined));
  const passesOn = known.PASSES_ON.test(program) || (/^(ba|z|da)?sh$/.test(program) && own[1] === '-c');
  const context = via(outer, program, passesOn ? [] : own);
  const steps =
    at > 0 ? readCommand(words.slice(at), context) : words.flatMap((word) => readArgument(word, context));
  if (!steps.some(({ kind }) => kind === 'start' || kind === 'hidden')) return [{ kind: 'unknown', program }];
  return known.REMOTE.test(program) ? [{ kind: 'remote', program }] : steps;
}

function readArgument(word: Word, context: Context): Step[] {
  const { dir, chain } = context;
  if (chain.length > MAX_DEPTH) return [];
  const deeper = { ...context, chain: [...chain, chain.at(-1)!] };
  const short = /^(?:p?npm|yarn):(.+)/.exec(word.text)?.[1];
  if (short) return readRunAll([{ ...word, text: short.replace('*', '**') }], context);
  if (/\s/.test(word.text) && word.exact) return readShell(word.text, deeper);
  const file = folderAt(dir, word);
  const text = readFile(file);
  if (!/\b(jest|vitest|npm|pnpm|yarn)\b/.test(text) || chain.some(({ name }) => name === file)) return [];
  if (/\.sh$/.test(word.text) || /^#!.*\b(ba|z|da)?sh\b/.test(text))
    return readShell(text, { ...context, chain: [...chain, { ...chain.at(-1)!, name: file! }] });
  const mayStart = /\.([cm]?[jt]s|cmd|bat|ps1)$/.test(word.text) && /\b(jest|vitest)\b/.test(text);
  return mayStart ? [{ kind: 'hidden', program: word.text }] : [];
}

function readStart(runner: Runner, nodeArgs: Word[], [program, ...args]: Word[], outer: Context): Step[] {
  if (!runsTests(runner, textsOf(args))) return [{ kind: 'inert', program: runner }];
  const isOwn = /^(\w+|(\.[\\/])?node_modules[\\/].*)$/.test(program!.text);
  const plain = isOwn && [...nodeArgs, ...args].every(({ exact }) => exact);
  return [
    { ...(plain ? outer : via(outer, 'a shell')), kind: 'start', runner, nodeArgs: textsOf(nodeArgs), args },
  ];
}

function readNode(words: Word[], context: Context): Step[] {
  const at = words.findIndex(
    ({ text }, index) =>
      index > 0 && !text.startsWith('-') && !NODE_OPTION_WITH_VALUE.test(withDashes(words[index - 1]!.text)),
  );
  const runner = at > 0 && known.runnerOf(words[at]!);
  if (runner) return readStart(runner, words.slice(1, at), words.slice(at), context);
  if (words[at - 1]?.text === '--run')
    return readRunAll([words[at]!], via(context, 'node --run', textsOf(words.slice(1, at - 1))));
  if (words.some(({ text }) => text === '--test')) return [{ kind: 'inert', program: 'node' }];
  return readWrapper(words, context);
}

/** `loopguard run -- COMMAND` gives its command the environment that it has itself. */
function readLoopguardRun(args: Word[], context: Context): Step[] {
  const command = args.slice(textsOf(args).indexOf('--') + 1);
  return command.length < args.length
    ? readCommand(command, context)
    : [{ kind: 'inert', program: 'loopguard' }];
}

function readCommand(words: Word[], context: Context): Step[] {
  const [first, ...rest] = words;
  if (!first) return [{ kind: 'set-up', program: 'a shell' }];
  const [, variable, value] = known.ASSIGNMENT.exec(first.text) ?? [];
  if (variable) {
    const plain = first.exact && !/PATH$/i.test(variable);
    return readCommand(
      rest,
      plain
        ? { ...context, env: { ...context.env, [variable]: value! } }
        : via(context, 'a shell', [first.text]),
    );
  }
  const program = known.programOf(first);
  const runner = known.runnerOf(first);
  // A project's own `./tsc` or `scripts/echo` may do anything.
  const isTool = !/[\\/]/.test(first.text) || /\.bin[\\/]/.test(first.text);
  if (runner) return readStart(runner, [], words, context);
  if (!isTool) return readWrapper(words, context);
  if (known.SHELL_KEYWORD.test(program)) return readCommand(rest, via(context, 'a shell'));
  if (program === 'loopguard' && rest[0]?.text === 'run') return readLoopguardRun(rest, context);
  if (known.INERT.test(program)) return [{ kind: 'inert', program }];
  if (known.SETS_UP.test(program)) return [{ kind: 'set-up', program }];
  if (known.PACKAGE_MANAGER.test(program) || /^(npx|bunx)$/.test(program))
    return readManagerCall(words, context);
  if (known.RUN_ALL.test(program)) return readRunAll(rest, via(context, program));
  if (program === 'node') return readNode(words, context);
  if (/^(cross-env|env|c8|nyc)$/.test(program) && !rest[0]?.text.startsWith('-'))
    return readCommand(rest, context);
  return readWrapper(words, context);
}

/** The steps of a package's script, in order. None if there is no such script. */
export const readScript = (dir: string, name: string): Step[] => readNamed(name, { dir, env: {}, chain: [] });

/** The steps of a command that is given as its words. */
export const readCommandLine = (dir: string, words: string[]): Step[] =>
  readCommand(
    words.map((text) => ({ text, exact: true })),
    // It stands in for a script with no name, since the scripts that it calls are looked up from the chain's last link.
    { dir, env: {}, chain: [{ dir, name: '' }] },
  );
