// What is known of the programs that test scripts name. Any other may change the tests' environment.
import { RUNNERS, type Runner } from './runner';
import type { Word } from './shell';

const anyOf = (names: string) => new RegExp(`^(${names.trim().split(/\s+/).join('|')})$`);

/** Checkers, compilers and other test tools: they start no runner, and set nothing up for one. */
export const INERT = anyOf(`
  echo printf true false exit : loopguard
  eslint oxlint biome prettier dprint xo standard semistandard ts-standard tslint jshint stylelint markdownlint(-cli2)?
  cspell knip depcruise publint attw size-limit flow tsd tstyche tsc tsgo vue-tsc svelte-check
  tsup tsdown unbuild rollup webpack esbuild swc babel vite
  mocha ava tap tape uvu jasmine karma playwright cypress codecov coveralls`);

/** They may change the environment or its files, but start no runner. */
export const SETS_UP = anyOf(
  'export set unset cd pushd popd cp copy mv move rm rimraf del mkdir touch ln cat tee sleep',
);

/** They run other packages' scripts, or none if they have a result in their cache. */
export const TASK_RUNNER = anyOf('turbo nx lerna wireit rush moon lage ultra');

/** What they start is out of this machine's sight. */
export const REMOTE = anyOf('docker docker-compose podman podman-compose kubectl ssh');

/** They start a command in the environment that they were given. */
export const PASSES_ON = anyOf('concurrently c8 nyc nodemon chokidar xvfb-run timeout nice');

export const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
export const PACKAGE_MANAGER = anyOf('npm pnpm yarn bun');
export const RUN_ALL = anyOf('run-s run-p npm-run-all2?');
export const SHELL_KEYWORD = anyOf('if then elif else fi while until do done ! \\{ \\} exec time');

export const programOf = ({ text }: Word): string => text.replace(/^.*[\\/]|\.(cmd|exe)$/g, '');

const PROGRAMS: Record<Runner, RegExp> = {
  jest: /(^|\/)node_modules\/jest(-cli)?\/bin\/jest(\.js)?$/,
  vitest: /(^|\/)node_modules\/vitest\/(vitest\.mjs|dist\/cli\.js)$/,
};

/** The runner whose program a word names: bare, by its path, or as in `$(yarn bin jest)`. */
export function runnerOf({ text }: Word): Runner | undefined {
  const word = text.replaceAll('\\', '/');
  const name =
    /^(?:.*(?:\.bin|\sbin\))\/)?(\w+)(?:\.cmd)?$/.exec(word)?.[1] ?? /^\$\(.* (\w+)\)$/.exec(word)?.[1];
  return RUNNERS.find((runner) => runner === name || PROGRAMS[runner].test(word));
}

export interface ScriptCall {
  /** A script, or else a program. */
  words: Word[];
  /** The folder of the package whose script it is. `null` stands for packages that are not named by folder. */
  folder?: Word | null;
  /** `exec` and the like: it names a program, whatever scripts there are. */
  isProgram: boolean;
  /** Those of its options that may change the environment. */
  options: string[];
}

const FOLDER_OPTION = /^(--prefix|-C|--dir|--cwd|-w|--workspace)$/;
const PACKAGES_OPTION = /^(-r|--recursive|-ws|--workspaces|-F|--filter|workspaces?)$/;
const QUIET_OPTION = /^(-s|--silent|-q|--quiet|--if-present|-y|--yes|--no|--no-install|--)$/;

/** What `npm run x`, `yarn x`, `pnpm exec x`, `npx x` and their like ask for. */
export function readScriptCall([program, ...rest]: Word[]): ScriptCall {
  const manager = programOf(program!);
  const call: ScriptCall = { words: [], isProgram: /x$/.test(manager), options: [] };
  let verb = call.isProgram;
  let passing = false;
  for (let at = 0; at < rest.length; at++) {
    const word = rest[at]!;
    const [option = '', inline] = word.text.split(/=(.*)/s);
    if (passing) call.words.push(word);
    else if (option === '--' && call.words.length > 0) passing = true;
    else if (FOLDER_OPTION.test(option)) call.folder = inline ? { ...word, text: inline } : rest[++at];
    else if (PACKAGES_OPTION.test(option)) call.folder = null;
    else if (option.startsWith('-')) call.options.push(...(QUIET_OPTION.test(option) ? [] : [word.text]));
    else if (!verb && /^(run|run-script|exec)$/.test(option))
      [verb, call.isProgram] = [true, option === 'exec'];
    else {
      call.words.push(!verb && /^(t|tst)$/.test(option) ? { ...word, text: 'test' } : word);
      // Only npm reads options of its own after the name.
      passing = manager !== 'npm';
      if (passing && rest[at + 1]?.text === '--') at++;
    }
  }
  return call;
}
