import { quote, UsageError } from '@loopguard/core';
import { readScript, RUNNERS, startsOf, unseenStart, type Runner } from '@loopguard/report';
import { ownConfigFiles, viteConfigIn } from './config-file';
import { foldersBelow } from './folders';
import { scriptCall } from './package-manager';
import { dependsOn, findPackage, type Project } from './project';

export { RUNNER_NAMES } from '@loopguard/report';

const bothRunnersError = (): UsageError =>
  new UsageError('found both Vitest and Jest. Choose with --runner vitest or --runner jest.');

function isUsed(project: Project, runner: Runner): boolean {
  return (
    dependsOn(project, runner) ||
    ownConfigFiles(project.dir, runner).length > 0 ||
    startsOf(readScript(project.dir, project.script), runner).length > 0
  );
}

/** The runners that the project's own files name. */
const usedRunners = (project: Project): Runner[] => RUNNERS.filter((runner) => isUsed(project, runner));

const runnersBelow = (project: Project): Runner[] => {
  const scripts = foldersBelow(project.dir).flatMap((dir) => readScript(dir, project.script));
  return RUNNERS.filter((runner) => startsOf(scripts, runner).length > 0);
};

/** The runner that was asked for, or those that the project uses. Never empty. */
export function findRunners(project: Project, asked: string | undefined): Runner[] {
  if (asked !== undefined) {
    const runner = RUNNERS.find((name) => name === asked.toLowerCase());
    if (!runner) throw new UsageError(`--runner takes vitest or jest, not ${quote(asked)}.`);
    return [runner];
  }
  const started = project.script === 'test' ? [] : startsOf(readScript(project.dir, project.script));
  const used =
    started.length > 0 ? RUNNERS.filter((runner) => startsOf(started, runner)[0]) : usedRunners(project);
  if (used.length > 0) return used;

  // The top of a monorepo often leaves its tests to its packages.
  const unseen = unseenStart(readScript(project.dir, project.script));
  const below = unseen?.kind === 'hidden' ? runnersBelow(project) : [];
  if (below.length > 0) return below;

  // A package of a monorepo often leaves its tools to the top level.
  const installed = RUNNERS.filter((runner) => findPackage(project, runner));
  if (installed.length === 0) {
    const advice = unseen
      ? ` If ${unseen.program} starts one, name it: --runner vitest or --runner jest.`
      : '';
    throw new UsageError(
      `found neither Vitest nor Jest in ${project.dir}.${advice} ` +
        `With any other runner, loopguard run watches the servers that a command starts: npx loopguard run -- ${scriptCall(project)}`,
    );
  }
  if (installed.length === 1) return installed;
  if (viteConfigIn(project.dir)) return ['vitest'];
  throw bothRunnersError();
}

export function findRunner(project: Project, asked: string | undefined): Runner {
  const [runner, other] = findRunners(project, asked);
  if (other) throw bothRunnersError();
  return runner!;
}
