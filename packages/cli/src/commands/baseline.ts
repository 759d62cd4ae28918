import fs from 'node:fs';
import { readBaseline, UsageError, type BaselineEntry } from '@loopguard/core';
import {
  addToBaseline,
  baselinesOf,
  entriesOfOtherPackages,
  mergeReports,
  pruneBaseline,
  whyPartial,
  writeBaseline,
} from '@loopguard/report';
import { collect, type Collected } from '../collect/collect';
import { explainTrouble, hasOwnFailures } from '../collect/trouble';
import { displayPath, findProject } from '../project/project';
import { findRunners, RUNNER_NAMES, usedRunners } from '../project/runners';

import { note, say } from '../terminal';

const LISTED_ENTRIES = 20;

const count = ({ length }: unknown[]) => `${length} ${length === 1 ? 'entry' : 'entries'}`;

function list(mark: string, entries: BaselineEntry[]): void {
  for (const entry of entries.slice(0, LISTED_ENTRIES)) {
    const parts = [entry.file, entry.function, entry.api, entry.package && `through ${entry.package}`];
    say(`  ${mark} ${parts.filter(Boolean).join('  ')}`);
  }
  if (entries.length > LISTED_ENTRIES) say(`    and ${entries.length - LISTED_ENTRIES} more`);
}

function add(file: string, known: BaselineEntry[], found: BaselineEntry[], complete: boolean): void {
  const { entries, added } = addToBaseline(known, found);
  if (added.length > 0) {
    writeBaseline(file, entries);
    say(`Added ${count(added)} to ${displayPath(file)}, which now has ${entries.length}:`);
    list('+', added);
  } else {
    say(found.length > 0 ? `Nothing to add to ${displayPath(file)}.` : 'No findings, so nothing to add.');
  }
  const stale = complete ? pruneBaseline(known, found).removed : [];
  if (stale.length > 0)
    say(`Stale: ${count(stale)}. Run loopguard baseline --prune to remove what is fixed.`);
}

function prune(file: string, known: BaselineEntry[], found: BaselineEntry[]): void {
  const { entries, removed } = pruneBaseline(known, found);
  if (removed.length > 0) {
    writeBaseline(file, entries);
    say(`Removed ${count(removed)} from ${displayPath(file)}, which now has ${entries.length}:`);
    list('-', removed);
  } else {
    say(
      `Nothing to prune: ${displayPath(file)} ${fs.existsSync(file) ? 'has no stale entry' : 'does not exist'}.`,
    );
  }
  const { added } = addToBaseline(known, found);
  if (added.length > 0) {
    say('Not in the baseline, and not added:');
    list('!', added);
  }
}

/** What the reports cannot know about the runs. */
function unreportedGaps(run: Collected): string[] {
  const { failedTests, errors } = run.report.summary;
  return [
    hasOwnFailures(run) && failedTests + errors === 0 && `${RUNNER_NAMES[run.runner]} failed`,
    run.partOfScript && 'only a part of the test script ran',
  ].filter((reason) => reason !== false);
}

export async function runBaseline(
  runnerArgs: string[],
  options: { prune: boolean; narrow: boolean; runner?: string },
): Promise<number> {
  const project = findProject(process.cwd());
  const runners = findRunners(project, options.runner);
  if (runners.length > 1 && runnerArgs.length > 0)
    throw new UsageError('found both Vitest and Jest. Say with --runner which one the arguments are for.');

  // Both runners share one baseline, so only their findings together tell what is stale.
  const runs: Collected[] = [];
  const unchanged = options.prune ? 'Nothing was pruned.' : 'The baseline was not changed.';
  for (const runner of runners) runs.push(await collect(project, runner, runnerArgs, unchanged));
  runs.forEach(explainTrouble);

  const report = mergeReports(runs.map((run) => run.report));
  if (report.summary.guardedTests === 0) throw new UsageError(`nothing was guarded. ${unchanged}`);
  const gaps = [...whyPartial(report), ...runs.flatMap(unreportedGaps)].join('; ');
  if (gaps && options.prune)
    throw new UsageError(`nothing was pruned, because that takes a complete, passing run: ${gaps}.`);

  // All are read before one is written, so that a bad file stops the command with none changed.
  const baselines = baselinesOf(report).map((each) => ({ ...each, known: readBaseline(each.file) }));
  if (baselines.length === 0) throw new UsageError(`the option baseline is false. ${unchanged}`);
  const leftOut = usedRunners(project).find((runner) => !runners.includes(runner));
  for (const { file, known, found } of baselines) {
    const others = entriesOfOtherPackages(project.dir, report, file, pruneBaseline(known, found).removed);
    if (options.prune) prune(file, known, [...found, ...others]);
    else add(file, known, found, !gaps && !leftOut && others.length === 0);
    if (options.prune && others.length > 0) say(`Kept ${count(others)} from outside this package.`);
  }

  if (gaps) note(`There may be more findings, since this was not a complete, passing run: ${gaps}.`);
  if (leftOut && options.prune) {
    note(`${RUNNER_NAMES[leftOut]} did not run, so entries that only its tests reach counted as stale.`);
  }
  return 0;
}
