import fs from 'node:fs';
import path from 'node:path';
import {
  ADVISE_ENV,
  COLLECT_ENV,
  EVENTS_ENV,
  foldersUpFrom,
  inTempFolder,
  RUN_HOOK_ENV,
  type FileRecord,
} from '@loopguard/core';
import { readReport, readScript, startsOf, type Report, type Runner } from '@loopguard/report';
import { withHook } from '../inject/follow-children';
import type { Orders } from '../inject/orders';
import { CACHES_OFF } from '../inject/task-runners';
import { type Project } from '../project/project';
import { prepareJournals, readJournals } from '../run/journals';
import { tell } from '../terminal';
import type { Launch } from './launch';
import { runProcess, type ProcessResult } from './run-process';
import { createScratch, writeHook } from './scratch';
import { cacheWarnings } from './task-caches';

export interface TestRun extends ProcessResult {
  /** Each start of a runner. One that did not finish has no report. */
  starts: { runner: Runner; report?: Report }[];
  /** Under `scan`: what the child processes of the tests served. */
  served: FileRecord[];
}

/** Vite leaves an empty folder behind when it loads a config. Gives the function that takes it away. */
function watchViteTemp({ dir, script }: Project): () => void {
  const absent = [dir, ...startsOf(readScript(dir, script), 'vitest').flatMap((start) => start.dir ?? [])]
    .flatMap(foldersUpFrom)
    .map((folder) => path.join(folder, 'node_modules', '.vite-temp'))
    .filter((folder) => !fs.existsSync(folder));
  // It fails, as it should, on a folder that is missing or that another run is using.
  return () => absent.forEach((folder) => fs.rmdir(folder, () => {}));
}

/** Outside a repository a run does not know its folder, and the files of two packages would be taken for the same. */
function placeRuns({ dir }: Project, runs: Report['runs']): void {
  const count = (key: 'root' | 'folder') => new Set(runs.map((run) => run[key])).size;
  if (count('folder') >= count('root')) return;
  const top = fs.realpathSync(dir);
  for (const run of runs) run.folder = path.relative(top, run.root).replaceAll(path.sep, '/') || '.';
}

/** Carries out a launch with the hook in place. */
export async function runTests(
  project: Project,
  { manager, args, env, ifWidened }: Launch,
  { advise, ...asked }: Pick<Orders, 'runners' | 'args'> & { advise: boolean },
): Promise<TestRun> {
  const tidy = watchViteTemp(project);
  const scratch = createScratch();
  const eventsFile = path.join(scratch, 'events');
  const servers = path.join(scratch, 'servers');
  try {
    const advising = advise && {
      [ADVISE_ENV]: '1',
      [RUN_HOOK_ENV]: prepareJournals({ scratch: servers, dir: project.dir, command: 'scan' }),
    };
    const hook = inTempFolder(() =>
      writeHook({
        ...asked,
        ifWidened,
        dist: import.meta.dirname,
        scratch,
        env: { [COLLECT_ENV]: '1', [EVENTS_ENV]: eventsFile, ...advising },
      }),
    );
    const program = manager
      ? { manager, args, env: withHook({ ...env, ...CACHES_OFF }, scratch) }
      : { args: ['--require', hook, ...args], env };
    const result = await runProcess({ ...program, cwd: project.dir }, eventsFile);
    // A script that failed before any test may never have reached its task runner.
    if (manager && (result.status === 0 || result.events.length > 0))
      cacheWarnings(readScript(project.dir, project.script), result.events).forEach(tell);
    const starts = result.events
      .filter((event) => event.type === 'launch')
      .map(({ runner, report }) => ({
        runner,
        report: fs.existsSync(report) ? readReport(report) : undefined,
      }));
    placeRuns(
      project,
      starts.flatMap(({ report }) => report?.runs ?? []),
    );
    const { records: served = [], faults = [] } = advise ? readJournals(servers) : {};
    faults.forEach(tell);
    return { ...result, starts, served };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    tidy();
  }
}
