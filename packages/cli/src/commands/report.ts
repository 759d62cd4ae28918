import path from 'node:path';
import { quote, UsageError } from '@loopguard/core';
import { compareReports, FORMATS, mergeReports, readReports, writeFileAtomically } from '@loopguard/report';
import pc from 'picocolors';

export interface ReportOptions {
  all?: boolean;
  against?: string;
  format?: string;
  out?: string;
}

function readMerged(paths: readonly string[]) {
  const reports = paths.flatMap((name) => {
    const found = readReports([name]);
    if (found.length > 0) return found;
    throw new UsageError(`the folder ${name} holds no report. Write some with LOOPGUARD_REPORT=FOLDER/.`);
  });
  return mergeReports(reports);
}

/** Gives the exit code: 1 when `against` lacks one of the sites. Bad input throws a UsageError. */
export function runReport(
  files: readonly string[],
  { all, against, format = 'text', out }: ReportOptions = {},
): number {
  if (!Object.hasOwn(FORMATS, format)) {
    throw new UsageError(
      `unknown format ${quote(format)}. Choose one of ${Object.keys(FORMATS).join(', ')}.`,
    );
  }
  if (files.length === 0) throw new UsageError('name at least one report file: loopguard report FILE...');
  const replaced =
    out && [...files, against].find((file) => file && path.resolve(file) === path.resolve(out));
  if (replaced && format !== 'json') {
    throw new UsageError(`--out would replace the report ${replaced} with ${format}. Choose another file.`);
  }
  const report = readMerged(files);
  const comparison = against === undefined ? undefined : compareReports(report, readMerged([against]));
  const color = out === undefined && process.stdout.isTTY === true && pc.isColorSupported;
  const text = FORMATS[format]!(report, {
    all,
    comparison,
    color,
    width: process.stdout.columns,
    height: process.stdout.rows,
  });
  if (out === undefined) process.stdout.write(text);
  else writeFileAtomically(out, text);
  return comparison && comparison.new.length > 0 ? 1 : 0;
}
