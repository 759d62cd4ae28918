import { stripVTControlCharacters } from 'node:util';
import { UsageError } from '@loopguard/core';
import { mergeReports, RUNNER_NAMES, type Runner } from '@loopguard/report';
import type { Project } from '../project/project';
import { overriddenOptions } from '../script/runner-args';
import { tell } from '../terminal';
import type { Collected } from './collected';
import type { Launch } from './launch';
import { planLaunch } from './plan-launch';
import { runTests, type TestRun } from './run-tests';
import { findUsageFault, showRunnerOutput } from './trouble';

export type { Collected };

interface CollectOptions {
  /** Measure CPU work too. */
  advise?: boolean;
  /** Ends the message when there is no report to give. */
  consequence?: string;
}

function whyNoReport({ label, manager }: Launch, runner: Runner, { status, starts, events }: TestRun) {
  if (events.some(({ type }) => type === 'unreached')) {
    const line = `LOOPGUARD=warn LOOPGUARD_REPORT=runs/ ${label}`;
    return `${label} starts Vitest through its API. With the plugin in its config, this gives a report: ${line}`;
  }
  const end = typeof status === 'number' ? `exit code ${status}` : status;
  const missing = starts.length > 0 || !manager ? 'finishing a test run' : `starting ${RUNNER_NAMES[runner]}`;
  return `${label} ended (${end}) without ${missing}.`;
}

/** One runner's share of a run. */
function readRun(runner: Runner, launch: Launch, run: TestRun, consequence: string): Collected {
  const { status, output, events, served } = run;
  const stop = (cause: string) => new UsageError(`${cause} ${consequence}`.trimEnd());
  if (run.interrupted) throw stop('the run was interrupted.');
  const refusal = events.find((event) => event.type === 'refusal');
  if (refusal) throw new UsageError(refusal.text);

  const starts = run.starts.filter((start) => start.runner === runner);
  const reports = starts.flatMap(({ report }) => report ?? []);
  const report = mergeReports(reports);
  const failures = events
    .filter((event) => event.type === 'failure')
    .filter((failure) => failure.runner === runner)
    .map((failure) => ({ ...failure, message: stripVTControlCharacters(failure.message) }));
  const fault = report.summary.guardedTests > 0 ? undefined : findUsageFault({ status, output, failures });
  if (fault) throw new UsageError(fault);
  // A script that ran the other runner alone has still given the command something.
  if (reports.length === 0 && (starts.length > 0 || !run.starts.some((start) => start.report))) {
    showRunnerOutput(run);
    throw stop(`nothing was guarded: ${whyNoReport(launch, runner, run)}`);
  }

  const lostStart = reports.length < starts.length || events.some(({ type }) => type === 'unreached');
  const missingStarts = Math.max(0, launch.expectedStarts - starts.length);
  const cutShort = launch.manager && (status !== 0 || events.some(({ type }) => type === 'skipped'));
  const partOfScript = launch.partial || lostStart || missingStarts > 0 || cutShort === true;
  const { label } = launch;
  const reaches = events.filter((event) => event.type === 'reach');
  return {
    runner,
    label,
    status,
    output,
    report,
    failures,
    reaches,
    served,
    lostStart,
    missingStarts,
    partOfScript,
  };
}

/** Runs the project's tests with the guard injected, and gives what each runner found. Findings fail no test here. */
export async function collectEach(
  project: Project,
  runners: Runner[],
  args: string[],
  { advise = false, consequence = '' }: CollectOptions = {},
): Promise<Collected[]> {
  // All are planned first, so that a refusal comes before any test.
  const planned = runners.map((runner) => ({ runner, launch: planLaunch(project, runner, args) }));
  const ignored = overriddenOptions(args).join(' ');
  const runs = new Map<string, TestRun>();
  const collected: Collected[] = [];

  for (const { runner, launch } of planned) {
    // A script that starts both runners runs once.
    if (!runs.has(launch.label)) {
      launch.notes.forEach(tell);
      if (ignored) tell(`Switched off, since this run writes nothing and ends by itself: ${ignored}`);
      const sharing = planned.filter((each) => each.launch.label === launch.label).map((each) => each.runner);
      runs.set(launch.label, await runTests(project, launch, { runners: sharing, args, advise }));
    }
    const partial = launch.partial || project.script !== 'test';
    collected.push(readRun(runner, { ...launch, partial }, runs.get(launch.label)!, consequence));
  }
  return collected;
}

/** The same for one runner. */
export async function collect(
  project: Project,
  runner: Runner,
  args: string[],
  consequence = '',
  { advise = false } = {},
): Promise<Collected> {
  return (await collectEach(project, [runner], args, { advise, consequence }))[0]!;
}
