// Which of a package's scripts may run other tests than `test` does, or the same ones in another environment.
// They are only compared, never run, and what is unclear counts as a difference.
import path from 'node:path';
import { withDashes } from '@loopguard/core';
import { argsOf, mayStartUnseen, readScript, RUNNERS, scriptsIn, startsOf, unseenStart } from '../../script';
import type { Runner, Start, Step } from '../../script';
import { dependsOn } from '../../script/files';
import { ASSIGNMENT } from '../../script/programs';

export interface Suites {
  /** The runners that the package depends on or starts. */
  runners: Runner[];
  /** The text of `test` and of the scripts through which it starts tests. */
  test: string | undefined;
  /** Some script starts a runner in this package. */
  hasStart: boolean;
  /** For each start of the runner by `test`, what sets it apart from the bare runner. */
  choicesInTest: (runner: Runner) => string[];
  /** The names of the scripts that differ from `test`. */
  otherScripts: string[];
}

/** Options that can add tests to a run, or change what they do. Others only narrow it, or change how it is shown. */
export const SUITE_OPTION =
  /^(-c|-r|--(config|root(s|-?dir)?|dir|test-?(match|regex|path-?ignore-?patterns|environment)|projects|workspace|mode|env(ironment)?|preset|setup-?files(-?after-?env)?|global-?setup))(=|$)/i;

const HARMLESS_VARIABLE =
  /^((CI|DEBUG|FORCE_COLOR|NO_COLOR|NODE_NO_WARNINGS|TZ|LOOPGUARD\w*)=.*|NODE_ENV=test)$/s;
const HARMLESS_FLAG =
  /^--(inspect|experimental|expose|max-old|no-warnings|no-deprecation|trace|enable-source)/;
const PRELOAD = /^(-r|--require|--import|--(experimental-)?loader)(=|$)/;
const COMPILER = /\b(ts-node|tsx|tsconfig-paths|@?babel|@?swc|esbuild|source-map-support)\b/;
const TEST_TASK = /^((test|e2e)s?\b|jest$|vitest$)/;

/** Those of Node's flags that tests could notice. */
const noticeableFlags = (flags: string[]): string[] =>
  flags.map(withDashes).filter((flag, index, all) => {
    const isPreload = [flag, all[index - 1] ?? ''].some((each) => PRELOAD.test(each));
    if (isPreload)
      return !COMPILER.test(PRELOAD.test(flag) && !flag.includes('=') ? (all[index + 1] ?? '') : flag);
    return flag !== '' && !HARMLESS_FLAG.test(flag);
  });

function isNoticeable(word: string): boolean {
  const [, name, value = ''] = ASSIGNMENT.exec(word) ?? [];
  return name === 'NODE_OPTIONS'
    ? noticeableFlags(value.replace('$NODE_OPTIONS', '').split(' ')).length > 0
    : !HARMLESS_VARIABLE.test(word);
}

/** A command such as `export DB=pg`, `. ./pg.sh` or `cp .env.pg .env`, whose effect lasts for later ones. */
function lastingWordsOf(step: Step): string[] {
  if (step.kind === 'start' || step.kind === 'inert') return [];
  const words = step.command ?? [];
  if (/^(export|set)$/.test(words[0] ?? '')) return words.filter((word) => ASSIGNMENT.test(word));
  const lasts =
    /^(unset|source|\.)$/.test(words[0] ?? '') ||
    words.every((word) => ASSIGNMENT.test(word)) ||
    (step.kind === 'set-up' && (step.writes || /^(cp|copy|mv|move|ln|tee)$/.test(step.program)));
  return lasts ? words : [];
}

/** What the commands around a step, and those before it, give it. */
function environmentOf(step: Step, steps: Step[]): string[] {
  const { env = {}, wrappers = [] } = (step.kind === 'start' ? step : step.context) ?? {};
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const earlier = steps.slice(0, steps.indexOf(step)).flatMap(lastingWordsOf);
  return [...earlier, ...wrappers, ...variables.sort()].filter(isNoticeable);
}

/** The words that may give a start other tests, or another environment, than the bare runner has. */
function choicesOf(start: Start, steps: Step[]): string {
  const home = start.chain.at(-1)!.dir;
  const args = argsOf(start);
  return [
    ...(start.dir === home ? [] : [`cd ${start.dir && path.relative(home, start.dir)}`]),
    ...environmentOf(start, steps),
    ...noticeableFlags(start.nodeArgs),
    ...args.filter((word, index) => [word, args[index - 1]].some((each) => SUITE_OPTION.test(each ?? ''))),
  ].join(' ');
}

function choicesIn(steps: Step[], runner: Runner): string[] {
  const choices = startsOf(steps, runner).map((start) => choicesOf(start, steps));
  return choices.length > 0 ? choices : [''];
}

/** A script of another package that is called just as it stands is that package's matter. */
function isPlainCallElsewhere(start: Start, steps: Step[]): boolean {
  const called = start.chain.find(({ dir }) => dir !== start.chain[0]!.dir);
  if (!called) return false;
  return choicesIn(readScript(called.dir, called.name), start.runner).includes(choicesOf(start, steps));
}

/** The commands behind which a runner may start out of sight, as in `DB=pg turbo run test`. */
function hiddenCommandsOf(steps: Step[]) {
  const hasStart = startsOf(steps).length > 0;
  const candidates = steps.filter(mayStartUnseen).filter(({ kind }) => kind !== 'unknown' || !hasStart);
  return candidates.map((step) => {
    const all = step.command ?? [];
    const words = all.filter((word) => !ASSIGNMENT.test(word) && !/^(cross-env|env|npx)$/.test(word));
    const task = words.findIndex((word) => TEST_TASK.test(word));
    const variables = all.filter((word) => ASSIGNMENT.test(word) && isNoticeable(word));
    // Wireit's commands and variables are in its own table, under the name of the script.
    const entry = step.program === 'wireit' ? [step.context!.chain.at(-1)!.name] : [];
    return {
      // What follows the task's name only narrows the run, or changes how it is shown.
      text: ` ${words.slice(0, task < 0 ? undefined : task + 1).join(' ')} `,
      environment: [...environmentOf(step, steps), ...variables, ...entry].join(' '),
      namesTests: task >= 0,
      /** A program of the project's, or a container, may give any environment. */
      isClosedBox: step.kind === 'remote' || (step.kind === 'hidden' && step.program.includes('.')),
    };
  });
}

function differsFromTest(name: string, steps: Step[], test: Step[]): boolean {
  const hiddenInTest = hiddenCommandsOf(test);
  const hidesOtherTests = hiddenCommandsOf(steps).some(({ text, environment, namesTests, isClosedBox }) => {
    const repeated = hiddenInTest.filter((known) => text.includes(known.text));
    if (repeated.some((known) => known.text === text && known.environment === environment)) return false;
    const isForTests = namesTests || TEST_TASK.test(name);
    if (repeated.length > 0) return isForTests || text !== ' wireit ';
    return isForTests && (environment !== '' || isClosedBox);
  });
  const isOtherStart = (start: Start) =>
    !choicesIn(test, start.runner).includes(choicesOf(start, steps)) && !isPlainCallElsewhere(start, steps);
  return hidesOtherTests || startsOf(steps).some(isOtherStart);
}

function textOfTest(folder: string, steps: Step[]): string | undefined {
  const scripts = scriptsIn(folder);
  if (scripts.test === undefined) return undefined;
  const links = [...startsOf(steps), unseenStart(steps)?.context].flatMap((each) => each?.chain ?? []);
  const names = new Set(['test', ...links.filter(({ dir }) => dir === folder).map(({ name }) => name)]);
  return [...names].flatMap((name) => (typeof scripts[name] === 'string' ? scripts[name] : [])).join('\n');
}

export function suitesIn(folder: string): Suites {
  const test = readScript(folder, 'test');
  const all = Object.keys(scriptsIn(folder)).map((name) => ({ name, steps: readScript(folder, name) }));
  const ownStarts = all
    .flatMap(({ steps }) => startsOf(steps))
    .filter(({ chain }) => chain.at(-1)!.dir === folder);
  return {
    runners: RUNNERS.filter(
      (runner) => dependsOn(folder, runner) || ownStarts.some((start) => start.runner === runner),
    ),
    test: textOfTest(folder, test),
    hasStart: ownStarts.length > 0,
    choicesInTest: (runner) => choicesIn(test, runner),
    otherScripts: all.filter(({ name, steps }) => differsFromTest(name, steps, test)).map(({ name }) => name),
  };
}
