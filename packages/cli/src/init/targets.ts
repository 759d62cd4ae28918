// Finds the configs that a test script makes its runner read.
import path from 'node:path';
import {
  argsOf,
  readScript,
  RUNNER_NAMES,
  startsOf,
  unseenStart,
  type Runner,
  type Start,
} from '@loopguard/report';
import { findConfig, type ConfigPlace } from '../project/config-file';
import type { Project } from '../project/project';
import { configArgument, valuesOf } from '../script/runner-args';
import type { Advice } from './edit';
import type { JestOverrides } from './jest-guard';
import { expandFolders } from '../project/folders';

export interface Target extends ConfigPlace {
  runner: Runner;
  /** The root that the command line names. */
  root?: string;
  overrides?: JestOverrides;
  /** It is one of Jest's `projects`. */
  isProject?: boolean;
}

const PLACES = ['--config', '-c', '--root', '-r', '--rootDir', '--projects', '--preset'];

/** Whether only a shell could tell which config this start reads. */
function isUnclear({ dir, args }: Start): boolean {
  const isPlace = (text = '') => PLACES.includes(text.split('=')[0]!);
  const mayNamePlace = (text: string, previous = '') =>
    /[$`%]/.test(text) &&
    (isPlace(text) || isPlace(previous) || (/^([$`%])(?!\{?[@*])/.test(text) && !/^-[^=]+$/.test(previous)));
  return (
    dir === undefined || args.some(({ text, exact }, at) => !exact && mayNamePlace(text, args[at - 1]?.text))
  );
}

function vitestTarget(cwd: string, args: string[]): Target {
  const named = valuesOf(args, '--root', '-r')?.[0];
  const root = path.resolve(cwd, named ?? '.');
  return { runner: 'vitest', root, ...findConfig('vitest', path.resolve(root, configArgument(args) ?? '.')) };
}

function jestTargets(cwd: string, args: string[]): Target[] {
  const overrides = {
    preset: valuesOf(args, '--preset')?.[0],
    setupFiles: valuesOf(args, '--setupFilesAfterEnv', '--setup-files-after-env'),
    environment: valuesOf(args, '--env', '--testEnvironment', '--test-environment')?.[0],
  };
  const rootDir = valuesOf(args, '--rootDir', '--root-dir')?.[0];
  const root = rootDir && path.resolve(cwd, rootDir);
  const projects = valuesOf(args, '--projects')?.flatMap((pattern) => expandFolders(cwd, pattern)) ?? [];
  const places = projects.length > 0 ? projects : [path.resolve(cwd, configArgument(args) ?? '.')];
  const isProject = projects.length > 1;
  return places.map((place) => ({
    runner: 'jest',
    root,
    overrides,
    isProject,
    ...findConfig('jest', place),
  }));
}

const cannotTell = (cause: string, runner: Runner): Advice => ({
  intro:
    `Cannot tell which config ${RUNNER_NAMES[runner]} reads, because ${cause}. Run init in each package that has ` +
    'tests, or with --script and a script that starts the runner plainly. Then check that this prints a summary:',
  lines: ['npm test'],
});

function doubtAbout(start: Start): Advice | undefined {
  const { runner, env } = start;
  if (isUnclear(start)) return cannotTell('a shell works out its folder or its arguments', runner);
  if (configArgument(argsOf(start))?.startsWith('{')) {
    const intro = "The script gives Jest's config as text. Add this to it:";
    if (!argsOf(start).join().includes('loopguard')) return { intro, lines: ['"preset": "loopguard"'] };
  }
  if (env.LOOPGUARD?.toLowerCase() !== 'off') return undefined;
  return { intro: 'The script switches the guard off. Take this out of it:', lines: ['LOOPGUARD=off'] };
}

/** `doubts` tell why the script may stay unguarded when all the targets are set up. */
export function findTargets(
  { dir, script }: Project,
  runner: Runner,
): { targets: Target[]; doubts: Advice[] } {
  const steps = readScript(dir, script);
  const starts = startsOf(steps, runner);
  const unseen = unseenStart(steps);
  const doubts = starts.flatMap((start) => doubtAbout(start) ?? []);
  if (unseen) doubts.push(cannotTell(`the ${script} script uses ${unseen.program}`, runner));

  const targetsOf = (cwd: string, args: string[]) =>
    runner === 'jest' ? jestTargets(cwd, args) : [vitestTarget(cwd, args)];
  const readable = starts.filter(
    (start) => !isUnclear(start) && !configArgument(argsOf(start))?.startsWith('{'),
  );
  const targets = readable.flatMap((start) => targetsOf(start.dir!, argsOf(start)));
  // The usual config is worth its edit even in doubt, but a new one would be a guess.
  if (starts.length === 0 || starts.some(isUnclear))
    targets.push(...targetsOf(dir, []).filter(({ file }) => file !== undefined || doubts.length === 0));
  return { targets, doubts: doubts.slice(0, 1) };
}
