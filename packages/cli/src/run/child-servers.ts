// What `scan` makes of the requests that the child processes of tests served.
import path from 'node:path';
import { realPath, type FileRecord, type Reach } from '@loopguard/core';
import { asAdvisories, createReport, createServedRun, type Report } from '@loopguard/report';
import { scriptCall } from '../project/package-manager';
import type { Project } from '../project/project';

const findingsOf = ({ tests }: FileRecord) =>
  tests.flatMap(({ findings, advisories = [] }) => [...findings, ...advisories]);

/** A call that a child made in a request is not one that no test reached. */
export function withCallsOfChildren([first, ...others]: Reach[], served: FileRecord[]): Reach[] {
  const calls = served.flatMap((record) =>
    findingsOf(record).flatMap(({ api, file, line = 0, column = 0 }) =>
      file === undefined ? [] : { api, file: path.resolve(record.root, file), line, column },
    ),
  );
  return first ? [{ ...first, calls: [...first.calls, ...calls] }, ...others] : [];
}

export function withChildServers(report: Report, served: FileRecord[], { dir }: Project): Report {
  if (served.length === 0) return report;
  return createReport([...report.runs, createServedRun(realPath(dir), served.map(asAdvisories), false)]);
}

export function childServersNote(served: FileRecord[], project: Project): string | undefined {
  if (served.length === 0) return undefined;
  const line = `npx loopguard run -- ${scriptCall(project)}`;
  const hasNew = served.flatMap(findingsOf).some(({ baselined }) => !baselined);
  return hasNew
    ? `What child processes of the tests blocked is listed as advisories. To fail on it: ${line}`
    : `Child processes of the tests served requests, and no test would fail if they blocked. To guard them: ${line}`;
}
