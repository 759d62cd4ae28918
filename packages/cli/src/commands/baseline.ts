import fs from 'node:fs';
import { readBaseline, UsageError } from '@loopguard/core';
import {
  baselinesOf,
  judgeOf,
  mergeReports,
  planAdding,
  planNarrowing,
  planPruning,
  SUITE_OPTION,
  updateBaseline,
} from '@loopguard/report';
import type { BaselineUse, Judge, Report } from '@loopguard/report';
import { addFindings, mendConflict } from '../baseline/add-findings';
import { count, showNarrowed, showNotAdded, showPruned } from '../baseline/show-plan';
import { collectEach, type Collected } from '../collect/collect';
import { explainTrouble, hasOwnFailures } from '../collect/trouble';
import { findProject } from '../project/project';
import { findRunners, RUNNER_NAMES } from '../project/runners';
import { note, say } from '../terminal';

interface BaselineOptions {
  prune: boolean;
  narrow: boolean;
  runner?: string;
  script?: string;
}

async function add(use: BaselineUse, report: Report, judge: Judge): Promise<void> {
  const { file } = use;
  await addFindings(use, report);
  // After a partial run, most of the source would have to be parsed for a mere hint.
  const stale = judge.whyPartial().length > 0 ? 0 : planPruning(readBaseline(file), judge).evidence.size;
  if (stale > 0) say(`Stale: ${count(stale)}. Run loopguard baseline --prune to remove what is fixed.`);
}

/** Tells whether entries were left for lack of evidence, and none was changed. */
async function tighten(
  { file, found }: BaselineUse,
  judge: Judge,
  options: BaselineOptions,
): Promise<boolean> {
  const pruned = options.prune && (await updateBaseline(file, (entries) => planPruning(entries, judge)));
  if (pruned) showPruned(file, pruned);
  const narrowed = options.narrow && (await updateBaseline(file, (entries) => planNarrowing(entries, judge)));
  if (narrowed) showNarrowed(file, narrowed);
  showNotAdded(planAdding(readBaseline(file), found));
  const plans = [pruned, narrowed].filter((plan) => plan !== false);
  return plans.some(({ left }) => left.size > 0) && plans.every(({ replace }) => replace.size === 0);
}

/** What the reports cannot know about the runs. */
function unreportedGaps(run: Collected): string[] {
  const { failedTests, errors } = run.report.summary;
  return [
    hasOwnFailures(run) && failedTests + errors === 0 && `${RUNNER_NAMES[run.runner]} failed`,
    run.partOfScript && 'only a part of the test script ran',
  ].filter((reason) => reason !== false);
}

/** Whether somebody edited the baseline during the run. Their entries may be for code that the run has not seen. */
function changedSince(started: number, file: string): boolean {
  const changed = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return changed > started && changed < Date.now() + 1000;
}

export async function runBaseline(runnerArgs: string[], options: BaselineOptions): Promise<number> {
  const project = findProject(process.cwd(), options.script);
  const runners = findRunners(project, options.runner);
  if (runners.length > 1 && runnerArgs.length > 0)
    throw new UsageError('found both Vitest and Jest. Say with --runner which one the arguments are for.');

  // Both runners share one baseline, so only their findings together tell what is stale.
  const started = Date.now();
  const unchanged = options.prune ? 'Nothing was pruned.' : 'The baseline was not changed.';
  const runs = await collectEach(project, runners, runnerArgs, { consequence: unchanged });
  runs.forEach(explainTrouble);

  const report = mergeReports(runs.map((run) => run.report));
  if (report.summary.guardedTests === 0) throw new UsageError(`nothing was guarded. ${unchanged}`);
  const uses = baselinesOf(report);
  if (uses.length === 0) throw new UsageError(`the option baseline is false. ${unchanged}`);
  const changed = uses.filter(({ file }) => changedSince(started, file));
  for (const { file } of uses) await mendConflict(file);
  // All are read before one is edited, so that a bad file stops the command with no entry changed.
  for (const { file } of uses) readBaseline(file);

  const unreported = [...new Set(runs.flatMap(unreportedGaps))];
  const judged = uses.map((use) => {
    const gaps = [
      ...unreported,
      runnerArgs.some((arg) => SUITE_OPTION.test(arg)) &&
        "your arguments chose other tests than the test script's",
      changed.includes(use) && 'the baseline changed while the tests ran',
    ].filter((gap) => gap !== false);
    return { use, judge: judgeOf(use, report, { dir: project.dir, gaps }) };
  });
  const stuck: boolean[] = [];
  for (const { use, judge } of judged) {
    if (options.prune || options.narrow) stuck.push(await tighten(use, judge, options));
    else await add(use, report, judge);
  }

  const gaps = [...new Set(judged.flatMap(({ judge }) => judge.whyPartial())), ...unreported].join('; ');
  if (stuck.length > 0 && stuck.every(Boolean) && runs.some(hasOwnFailures))
    throw new UsageError(
      `nothing was ${options.prune ? 'pruned' : 'narrowed'}, because the run failed: ${gaps}.`,
    );
  if (gaps && stuck.length === 0)
    note(`There may be more findings, since this was not a complete, passing run: ${gaps}.`);
  return 0;
}
