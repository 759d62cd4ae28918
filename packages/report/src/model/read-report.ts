import fs from 'node:fs';
import path from 'node:path';
import { isRecord, MAX_MB, messageOf, parseJson, readJsonText, UsageError } from '@loopguard/core';
import { checkRuns } from './check-runs';
import { createReport } from './create-report';
import { REPORT_VERSION } from './types';
import type { Report, Run } from './types';

const HOW = 'Write one with LOOPGUARD_REPORT=FILE or loopguard scan --json FILE.';

/** Reads the runs of a report file, and works out the rest again. */
export function readReport(file: string): Report {
  const data = parseJson(readJsonText(file, MAX_MB.report), file);
  if (data === undefined) throw new UsageError(`${file} is empty, so it is not a report. ${HOW}`);
  if (!isRecord(data) || data.tool !== 'loopguard') {
    const what = isRecord(data) && Array.isArray(data.entries) ? 'a baseline, not a' : 'not a loopguard';
    throw new UsageError(`${file} is ${what} report. ${HOW}`);
  }
  if (typeof data.version === 'number' && data.version > REPORT_VERSION) {
    throw new UsageError(
      `${file} has version ${data.version}, and this loopguard reads version ${REPORT_VERSION}. Upgrade loopguard.`,
    );
  }
  if (data.version !== REPORT_VERSION) {
    throw new UsageError(`${file} is not a valid report: version should be ${REPORT_VERSION}`);
  }
  const fault = checkRuns(data.runs);
  if (fault) throw new UsageError(`${file} is not a valid report: runs${fault}`);
  const runs = data.runs as Run[];
  if (runs.length === 0) throw new UsageError(`${file} is not a valid report: it has no runs`);
  return createReport(runs);
}

function filesAt(name: string): string[] {
  try {
    if (!fs.statSync(name, { throwIfNoEntry: false })?.isDirectory()) return [name];
    const files = fs.readdirSync(name).filter((file) => /^[^.].*\.json$/is.test(file));
    return files.sort().map((file) => path.join(name, file));
  } catch (error) {
    throw new UsageError(`cannot read ${name}: ${messageOf(error)}`);
  }
}

/** Reads files, and the `.json` files that lie directly in folders. An empty folder gives no report. */
export function readReports(paths: readonly string[]): Report[] {
  return paths.flatMap(filesAt).map(readReport);
}
