import path from 'node:path';
import type { RecordedFinding, StackFrame, TestRecord } from '@loopguard/core';
import { moveEntry } from './coverage';
import { commonFolder, rebaser } from './paths';
import type { Run, TestFile } from './types';

const rootOf = (run: Run, file: TestFile) => path.posix.join(run.folder, file.root);

/** The folder that holds the roots of all guarded files. Nearly always they have one root, and it is that. */
export function folderOf(runs: readonly Run[]): string {
  const roots = runs.flatMap((run) =>
    run.files.filter((file) => file.status === 'guarded').map((file) => rootOf(run, file)),
  );
  return commonFolder(roots.length > 0 ? roots : runs.map((run) => run.folder));
}

/** A copy of the test, with each finding and advisory changed. */
export function mapFindings(
  test: TestRecord,
  change: (finding: RecordedFinding) => RecordedFinding,
): TestRecord {
  return { ...test, findings: test.findings.map(change), advisories: test.advisories?.map(change) };
}

function moveFinding(finding: RecordedFinding, move: (file: string) => string): RecordedFinding {
  const moveFrame = <Frame extends StackFrame>(frame: Frame) =>
    frame.package ? frame : { ...frame, file: move(frame.file) };
  const hotLines = finding.hotLines?.map(moveFrame);
  return { ...moveEntry(finding, move), stack: finding.stack.map(moveFrame), hotLines };
}

/** The test files of all runs, with their own paths and their findings' paths relative to `folder`. */
export function testFilesOf(runs: readonly Run[], folder: string): Omit<TestFile, 'root' | 'baseline'>[] {
  return runs.flatMap((run) =>
    run.files.map((file) => {
      const root = rootOf(run, file);
      const move = rebaser(root, folder);
      const tests =
        root === folder
          ? file.tests
          : file.tests.map((test) => mapFindings(test, (finding) => moveFinding(finding, move)));
      return { ...file, file: rebaser(run.folder, folder)(file.file), tests };
    }),
  );
}
