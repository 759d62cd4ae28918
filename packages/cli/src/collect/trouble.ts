import { plural } from '@loopguard/core';
import { RUNNER_NAMES } from '@loopguard/report';
import type { Failure } from '../inject/events';
import { displayPath } from '../project/project';
import { note, tell } from '../terminal';
import type { Collected } from './collected';

const LISTED_FAILURES = 10;
const OUTPUT_LINES = 40;

/** Findings fail nothing while they are collected, so any failure is the suite's own. */
export function hasOwnFailures({ status, lostStart, report: { summary } }: Collected): boolean {
  return status !== 0 || lostStart || summary.failedTests + summary.errors > 0;
}

/** Our own message about a bad option or baseline, which the runner repeats for each file among its stacks. */
export function findUsageFault({
  status,
  failures,
  output,
}: Pick<Collected, 'status' | 'failures' | 'output'>): string | undefined {
  if (status === 0) return undefined;
  const text = [...failures.map(({ message }) => message), output].join('\n');
  // A line that starts with a number is the summary of a run that the command did not reach.
  return /(?:^\s*|Error: )loopguard: (?!\d+ )(.+)/m.exec(text)?.[1];
}

export function showRunnerOutput({ output }: { output: string }): void {
  if (output.trim() === '') return;
  const lines = output.replace(/^\s*\n|\s+$/g, '').split(/\r?\n/);
  for (const line of ['', ...lines.slice(-OUTPUT_LINES), ''])
    note(`  ${line.replaceAll('\t', '  ')}`.trimEnd());
}

function showFailure({ file, test, message }: Failure): void {
  note(`  ${[file && displayPath(file), test].filter(Boolean).join(' > ') || 'outside any test file'}`);
  note(`    ${message.trim().split('\n')[0]}`);
}

/** Says what failed by itself, since the runner's own output is not shown. */
export function explainTrouble(run: Collected): void {
  const { failures, label, lostStart, missingStarts, report, runner, status } = run;
  if (failures.length > 0) {
    note();
    note('These failures are not findings:');
    failures.slice(0, LISTED_FAILURES).forEach(showFailure);
    if (failures.length > LISTED_FAILURES) note(`  and ${failures.length - LISTED_FAILURES} more`);
    if (failures.some(({ message }) => /snapshot/i.test(message)))
      tell('As on CI, this run writes no snapshots. Run the tests once yourself to write new ones.');
  } else if (status !== 0 || (report.runs.length > 0 && report.summary.guardedTests === 0)) {
    note();
    note(`${label} ${status === 0 ? 'said' : 'failed, and said'}:`);
    showRunnerOutput(run);
  }
  if (lostStart) tell(`${label} also started a runner that gave no report, so there may be more findings.`);
  if (missingStarts > 0) {
    const starts = `${plural(missingStarts, 'start')} of ${RUNNER_NAMES[runner]}`;
    tell(`${starts} in the script did not run under the guard, so there may be more findings.`);
  }
}
