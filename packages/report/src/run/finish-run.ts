import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { COLLECT_ENV, messageOf, REPORT_ENV, shareCaches } from '@loopguard/core';
import pc from 'picocolors';
import { staleEntries } from '../baseline/stale-entries';
import { withStrayNotices } from '../baseline/stray-baselines';
import { renderJson } from '../formats/json';
import { createReport } from '../model/create-report';
import { writeFileAtomically } from '../write-file';
import { createRun } from './create-run';
import type { RunOutcome } from './create-run';
import { nameKnownCallers } from './name-known-callers';
import { renderSummary } from './summary';

export interface Ending {
  /** For stderr, since stdout may carry the runner's JSON. */
  text: string;
  /** The report was not written, so the run must not pass. */
  failed: boolean;
}

/** A name that ends in a slash is a folder, in which each start of a runner gets a file of its own. */
function reportFile(given: string): string {
  const isFolder = given.endsWith('/') || given.endsWith(path.sep);
  const time = new Date().toISOString().replace(/[-:]|\..*/g, '');
  return path.resolve(given, isFolder ? `run-${time}-${randomUUID().slice(0, 8)}.json` : '');
}

/** Call it before the tests start: in the runner's own process they can change the folder and the environment. */
export function prepareEnding(): (outcome: RunOutcome) => Ending {
  const file = process.env[REPORT_ENV] && reportFile(process.env[REPORT_ENV]);
  const collecting = Boolean(process.env[COLLECT_ENV]);
  const colors = pc.createColors(pc.isColorSupported && process.env.FORCE_COLOR !== '0');

  return (outcome) => {
    shareCaches(collecting);
    if (file && !collecting) for (const { record } of outcome.files) if (record) nameKnownCallers(record);
    const report = createReport([withStrayNotices(createRun(outcome))]);
    const ending = { text: '', failed: false };
    try {
      if (!collecting) ending.text = renderSummary(report, staleEntries(report), colors);
    } catch (error) {
      // The baseline broke while the tests ran.
      ending.text = `${renderSummary(report, [], colors)}${messageOf(error)}\n`;
    }
    try {
      if (file) writeFileAtomically(file, renderJson(report));
    } catch (error) {
      ending.text += `\n${colors.red(`${messageOf(error)} (${REPORT_ENV})`)}\n`;
      ending.failed = true;
    }
    return ending;
  };
}
