import { isRecord, quote, UsageError } from '@loopguard/core';
import { ownConfigFiles, viteConfigIn } from './config-file';
import { findPackage, type Project } from './project';
import { readTestScript } from './test-script';

export type Runner = 'vitest' | 'jest';

export const RUNNER_NAMES: Record<Runner, string> = { vitest: 'Vitest', jest: 'Jest' };
const RUNNERS = Object.keys(RUNNER_NAMES) as Runner[];

const bothRunnersError = (): UsageError =>
  new UsageError('found both Vitest and Jest. Choose with --runner vitest or --runner jest.');

function isUsed(project: Project, runner: Runner): boolean {
  const { dependencies, devDependencies } = project.manifest;
  return (
    [dependencies, devDependencies].some((list) => isRecord(list) && runner in list) ||
    ownConfigFiles(project, runner).length > 0 ||
    readTestScript(project, runner) !== undefined
  );
}

/** The runners that the project's own files name. */
export const usedRunners = (project: Project): Runner[] =>
  RUNNERS.filter((runner) => isUsed(project, runner));

/** The runner that was asked for, or those that the project uses. Never empty. */
export function findRunners(project: Project, asked: string | undefined): Runner[] {
  if (asked !== undefined) {
    const runner = RUNNERS.find((name) => name === asked.toLowerCase());
    if (!runner) throw new UsageError(`--runner takes vitest or jest, not ${quote(asked)}.`);
    return [runner];
  }
  const used = usedRunners(project);
  if (used.length > 0) return used;

  // A package of a monorepo often leaves its tools to the top level.
  const installed = RUNNERS.filter((runner) => findPackage(project, runner));
  if (installed.length === 0) throw new UsageError(`found neither Vitest nor Jest in ${project.dir}.`);
  if (installed.length === 1) return installed;
  if (viteConfigIn(project.dir)) return ['vitest'];
  throw bothRunnersError();
}

export function findRunner(project: Project, asked: string | undefined): Runner {
  const [runner, other] = findRunners(project, asked);
  if (other) throw bothRunnersError();
  return runner!;
}
