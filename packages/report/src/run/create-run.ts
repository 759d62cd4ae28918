import { randomUUID } from 'node:crypto';
import type { FileRecord, TestRecord } from '@loopguard/core';
import { compareText, relativePath } from '../model/paths';
import { repositoryOf } from '../model/repository';
import { mapFindings } from '../model/test-files';
import { roundMs, sum } from '../model/totals';
import { GAPS } from '../model/types';
import type { Gap, Run, TestFile } from '../model/types';

export interface TestOutcome {
  /** As in a record. */
  name: string;
  state: 'passed' | 'failed' | 'skipped';
  /** It failed, and every error is a BlockingError. */
  onlyBlocked: boolean;
}

/** What the runner says of a test file, beside what the worker recorded. */
export interface FileOutcome {
  /** Absolute. */
  file: string;
  record: FileRecord | undefined;
  /** Without `todo` tests, which have no body to miss. */
  tests: TestOutcome[];
  /** Errors outside its tests: of loading, and of `beforeAll` and `afterAll` hooks. */
  errors: { blocking: boolean }[];
}

export interface RunOutcome extends Pick<Run, 'runner' | 'root' | 'shard'> {
  /** Errors that belong to no file. */
  errors: number;
  gaps: Partial<Record<Gap, boolean>>;
  files: FileOutcome[];
}

/** The repository, or without one the runner's root. A config above that moves it up. */
function topFolder(root: string, files: readonly FileOutcome[]): string {
  return files.reduce(
    (top, { record }) => (record && /^(\.\.\/?)+$/.test(relativePath(top, record.root)) ? record.root : top),
    repositoryOf(root) ?? root,
  );
}

function statusOf({ record, tests }: FileOutcome): TestFile['status'] {
  if (record) return record.mode === 'off' && record.guardedTests === 0 ? 'off' : 'guarded';
  return tests.some((test) => test.state !== 'skipped') ? 'unguarded' : 'empty';
}

function rounded(test: TestRecord): TestRecord {
  return {
    ...mapFindings(test, (finding) => ({
      ...finding,
      durationMs: roundMs(finding.durationMs),
      longestMs: finding.longestMs && roundMs(finding.longestMs),
      measuredMs: finding.measuredMs && roundMs(finding.measuredMs),
    })),
    durationMs: roundMs(test.durationMs),
    timeline: test.timeline.map(([start, duration, finding]) => [roundMs(start), roundMs(duration), finding]),
  };
}

/** The failures that the guard did not cause. A BlockingError can also come from a test's own expectNoBlocking. */
function ownFailures({ record, tests, errors }: FileOutcome): { tests: number; errors: number } {
  const guarded = (record?.tests ?? []).filter((test) => test.failed).map((test) => test.name);
  const own = tests.filter(({ name, state, onlyBlocked }) => {
    const index = state === 'failed' ? guarded.indexOf(name) : -1;
    if (index >= 0) guarded.splice(index, 1);
    return state === 'failed' && !(index >= 0 && onlyBlocked);
  });
  // What is left are calls that no test owns, which fail the file.
  const blocking = errors.filter((error) => error.blocking).length;
  return { tests: own.length, errors: errors.length - Math.min(blocking, guarded.length) };
}

function toTestFile(outcome: FileOutcome, root: string): TestFile {
  const { record } = outcome;
  return {
    file: relativePath(root, outcome.file),
    status: statusOf(outcome),
    root: relativePath(root, record?.root ?? root),
    baseline: record?.baselineFile ? relativePath(root, record.baselineFile) : false,
    guardedTests: record?.guardedTests ?? 0,
    failedTests: ownFailures(outcome).tests,
    allowed: record?.allowed ?? 0,
    dropped: record?.dropped,
    only: record?.only,
    routes: record?.routes?.map((route) => ({
      ...route,
      heldMs: roundMs(route.heldMs),
      longestMs: roundMs(route.longestMs),
    })),
    notices: record?.notices ?? [],
    tests: record?.tests.map(rounded) ?? [],
  };
}

export function createRun({ runner, root, shard, errors, gaps, files }: RunOutcome): Run {
  const skipped = files.some((file) => file.tests.some((test) => test.state === 'skipped'));
  const explained = gaps['name-pattern'] || gaps.bail || gaps.interrupted;
  const all = { ...gaps, shard: shard !== undefined, 'skipped-tests': skipped && !explained };
  return {
    id: randomUUID(),
    runner,
    root,
    folder: relativePath(topFolder(root, files), root),
    shard,
    incomplete: GAPS.filter((gap) => all[gap]),
    errors: errors + sum(files, (file) => ownFailures(file).errors),
    files: files.map((file) => toTestFile(file, root)).sort((a, b) => compareText(a.file, b.file)),
  };
}
