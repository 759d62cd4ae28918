// The ways in which a package's scripts start a runner. They are only compared, never run, and what is unclear differs.
import path from 'node:path';
import { isRecord, parseJson } from '@loopguard/core';
import { RUNNERS, type Run } from '../../model/types';
import { textOf } from './project-files';

interface Start {
  script: string;
  runner: Run['runner'] | undefined;
  /** The words that may give it other tests, or another environment, than the bare runner has. */
  choices: string;
}

export interface Scripts {
  /** The runners that the package depends on or starts. */
  runners: Run['runner'][];
  /** The text of `test` and of the scripts that it names. */
  test: string | undefined;
  inTest: Start[];
  others: Start[];
}

/** Options that can add tests to a run. Others only narrow it, or change how it is shown. */
export const SUITE_OPTION =
  /^(-c|-r|--(config|root(s|-?dir)?|dir|test-?(match|regex|path-?ignore-?patterns|environment)|projects|workspace|mode|env(ironment)?|preset))(=|$)/i;

const HARMLESS =
  /^(npx|pnpm|yarn|bunx?|exec|node|cross-env|env|c8|nyc|--(inspect|experimental|expose|max-old|no-warnings|trace).*|(CI|DEBUG|FORCE_COLOR|NO_COLOR|NODE_OPTIONS|NODE_NO_WARNINGS|TZ|LOOPGUARD\w*)=.*|NODE_ENV=test)$/;

function startOf(script: string, line: string, setUp: string[]): Start | undefined {
  const words =
    line.replace(/\b(?:npm|pnpm|yarn) (?:run )?test(?!\S)/, '\0').match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const isRunner = /^(?:.*node_modules\S*[\\/])?(vitest|jest)(?:\.[cm]?js)?$|^\0$/;
  const at = words.findIndex((word) => isRunner.test(word));
  if (at < 0) return undefined;
  const [before, after] = [words.slice(0, at), words.slice(at + 1)];
  const isPreload = (index: number) =>
    before[0] === 'node' && [before[index], before[index - 1]].includes('-r');
  const choices = [
    ...setUp,
    ...before.filter((word, index) => !HARMLESS.test(word) && !isPreload(index)),
    ...after.filter((word, index) => [word, after[index - 1]].some((each) => SUITE_OPTION.test(each ?? ''))),
  ].join(' ');
  const runner = isRunner.exec(words[at]!)![1] as Start['runner'];
  return runner || choices ? { script, runner, choices } : undefined;
}

function startsOf(script: string, text: string): Start[] {
  const lines = text.split(/&&|\|\||[;|&\n]/).map((line) => line.trim());
  const setUpBefore = (index: number) =>
    lines.slice(0, index).filter((line) => /^(cd|export|set|source|\.) /.test(line));
  return lines.flatMap((line, index) => startOf(script, line, setUpBefore(index)) ?? []);
}

/** `run-s` and its like take patterns. */
function names(text: string, script: string): boolean {
  return text
    .split(/[\s"';&|]+/)
    .map((word) => word.replace(/^npm:/, ''))
    .some(
      (word) => word === script || (/[:-]\*+$/.test(word) && script.startsWith(word.replace(/\*+$/, ''))),
    );
}

function manifestIn(folder: string): Record<string, unknown> {
  try {
    const manifest = parseJson(textOf(path.join(folder, 'package.json')), 'package.json');
    return isRecord(manifest) ? manifest : {};
  } catch {
    return {};
  }
}

export function scriptsIn(folder: string): Scripts {
  const { scripts, dependencies, devDependencies } = manifestIn(folder);
  const all = Object.entries(isRecord(scripts) ? scripts : {}).map(([name, text]) => ({
    name,
    text: String(text),
  }));
  const run = new Set(all.filter(({ name }) => name === 'test'));
  for (const { text } of run) {
    const callsScripts = /\b(npm|pnpm|yarn|run-[sp]|concurrently)\b|node --run/.test(text);
    for (const script of callsScripts ? all : []) if (names(text, script.name)) run.add(script);
  }
  const starts = (list: typeof all) => list.flatMap(({ name, text }) => startsOf(name, text));
  const isUsed = (runner: string) =>
    [dependencies, devDependencies].some((list) => isRecord(list) && runner in list) ||
    starts(all).some((start) => start.runner === runner);
  return {
    runners: RUNNERS.filter(isUsed),
    test: run.size > 0 ? [...run].map(({ text }) => text).join('\n') : undefined,
    inTest: starts([...run]),
    others: starts(all.filter((script) => !run.has(script))),
  };
}
