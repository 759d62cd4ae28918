import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ADVISE_ENV, COLLECT_ENV, EVENTS_ENV, UsageError } from '@loopguard/core';
import { readReport, type Report } from '@loopguard/report';
import { findPackage, foldersUpFrom, readManifest, type Project } from '../project/project';
import { RUNNER_NAMES, type Runner } from '../project/runners';
import { readTestScript } from '../project/test-script';
import { note } from '../terminal';
import { planInvocation } from './invocation';
import { runDriver, type Outcome } from './run-driver';
import { findUsageFault, showRunnerOutput } from './trouble';

export interface Collected extends Outcome {
  runner: Runner;
  report: Report;
  /** `npm test` starts the runner in further ways. */
  partOfScript: boolean;
}

const OLDEST = { vitest: [3, 2], jest: [29, 7] } as const;

function locateRunner(project: Project, runner: Runner): { dir: string; label: string } {
  const dir = findPackage(project, runner);
  const name = RUNNER_NAMES[runner];
  if (!dir)
    throw new UsageError(`${name} is not installed in ${project.dir}. Install its dependencies first.`);
  const version = String(readManifest(dir).version);
  const [major = 0, minor = 0] = version.split('.').map((part) => parseInt(part));
  const [oldestMajor, oldestMinor] = OLDEST[runner];
  if ((major - oldestMajor || minor - oldestMinor) < 0)
    throw new UsageError(`found ${name} ${version}, and needs ${OLDEST[runner].join('.')} or later.`);
  return { dir: fs.realpathSync(dir), label: `${name} ${version}` };
}

/** Tests may start the project's tools by name, as they can under `npm test`. */
function withProjectTools({ dir }: Project): NodeJS.ProcessEnv {
  const key = Object.keys(process.env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const folders = foldersUpFrom(dir).map((folder) => path.join(folder, 'node_modules', '.bin'));
  return { ...process.env, [key]: [...folders, process.env[key]].join(path.delimiter) };
}

/** Vite leaves an empty folder behind when it loads a config. Gives the function that takes it away. */
function watchViteTemp({ dir }: Project): () => void {
  const absent = foldersUpFrom(dir)
    .map((folder) => path.join(folder, 'node_modules', '.vite-temp'))
    .filter((folder) => !fs.existsSync(folder));
  // It fails, as it should, on a folder that is missing or that another run is using.
  return () => absent.forEach((folder) => fs.rmdir(folder, () => {}));
}

/**
 * Runs the project's tests with the guard injected, and gives what it found. Findings fail no test here.
 * `consequence` ends the message when there is no report to give.
 */
export async function collect(
  project: Project,
  runner: Runner,
  userArgs: string[],
  consequence = '',
  { advise = false } = {},
): Promise<Collected> {
  const { dir, label } = locateRunner(project, runner);
  const script = readTestScript(project, runner);
  const { env, nodeArgs, args, ignored } = planInvocation(runner, script, userArgs);
  note(`Running ${label} under the guard${args.length > 0 ? `: ${args.join(' ')}` : ''}`);
  if (script?.caveat) note(script.caveat);
  if (ignored.length > 0)
    note(`Switched off, since this run writes nothing and ends by itself: ${ignored.join(' ')}`);

  const tidy = runner === 'vitest' ? watchViteTemp(project) : undefined;
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-scan-'));
  const reportFile = path.join(scratch, 'report.json');
  const driver = [path.join(import.meta.dirname, `${runner}-driver.js`), dir];
  if (runner === 'jest') driver.push(scratch);
  try {
    const outcome = await runDriver([...nodeArgs, ...driver, ...args], project.dir, {
      ...withProjectTools(project),
      ...env,
      [COLLECT_ENV]: '1',
      ...(advise && { [ADVISE_ENV]: '1' }),
      [EVENTS_ENV]: path.join(scratch, 'events'),
      LOOPGUARD_REPORT: reportFile,
    });
    const stop = (cause: string) => new UsageError(`${cause} ${consequence}`.trimEnd());
    if (outcome.interrupted) throw stop('the run was interrupted.');
    const report = fs.existsSync(reportFile) ? readReport(reportFile) : undefined;
    const fault = report?.summary.guardedTests ? undefined : findUsageFault(outcome);
    if (fault) throw new UsageError(fault);
    if (report) return { ...outcome, runner, report, partOfScript: script?.partial === true };

    showRunnerOutput(outcome);
    const end = typeof outcome.status === 'number' ? `exit code ${outcome.status}` : outcome.status;
    throw stop(`nothing was guarded: ${RUNNER_NAMES[runner]} ended (${end}) without finishing a test run.`);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    tidy?.();
  }
}
