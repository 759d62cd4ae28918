import path from 'node:path';
import { getEnvironmentData } from 'node:worker_threads';
import {
  baselineFileFor,
  checkSetup,
  readBaseline,
  realPath,
  removeIfKilled,
  removeFolder,
  UsageError,
} from '@loopguard/core';
import {
  baselinesOf,
  createReport,
  createServedRun,
  planRunMarks,
  readCommandLine,
  renderJson,
  renderText,
  updateBaseline,
  withStrayNotices,
  writeFileAtomically,
  type Report,
} from '@loopguard/report';
import { addFindings, mendConflict } from '../baseline/add-findings';
import { count } from '../baseline/show-plan';
import { createScratch } from '../collect/scratch';
import { cacheWarnings } from '../collect/task-caches';
import { withHook } from '../inject/follow-children';
import { IN_TEST_SCRIPT } from '../inject/orders';
import { CACHES_OFF } from '../inject/task-runners';
import { findUp } from '../project/project';
import { prepareJournals, processesIn, readJournals, type Served } from '../run/journals';
import { usesPermissionModel } from '../run/permission-model';
import { runCommand, type CommandEnd } from '../run/run-command';
import { color, note, say, tell } from '../terminal';

interface RunOptions {
  all: boolean;
  baseline: boolean;
  json?: string;
}

const NO_REQUEST =
  'No request was seen, so nothing was checked. The command has to start the server, with Node and on this machine, ' +
  'and send it a request. A server that was running already is not watched.';
const NOT_PERMITTED =
  "A process under Node's permission model was not watched, since it could not read the preload.";

async function watchCommand(words: string[], dir: string, baseline: boolean): Promise<CommandEnd & Served> {
  const scratch = createScratch('loopguard-run-');
  const callOffRemoval = removeIfKilled(scratch);
  try {
    prepareJournals({ scratch, dir, command: baseline ? 'run --baseline' : 'run' });
    const env = withHook({ ...process.env, ...CACHES_OFF }, scratch);
    const end = await runCommand(words, env, () => processesIn(scratch));
    return { ...end, ...readJournals(scratch) };
  } finally {
    removeFolder(scratch);
    callOffRemoval();
  }
}

async function addToBaselines(report: Report): Promise<void> {
  const uses = baselinesOf(report);
  if (uses.length === 0) throw new UsageError('the option baseline is false. The baseline was not changed.');
  // All are read before one is written, so that a bad file stops the command with none changed.
  for (const { file } of uses) readBaseline(file);
  for (const use of uses) {
    await addFindings(use, report);
    const { replace } = await updateBaseline(use.file, (entries) => planRunMarks(entries, use.found));
    if (replace.size > 0)
      say(`Marked ${count(replace.size)} with "seenBy": "run", which baseline --prune keeps.`);
  }
}

export async function runRun(words: string[], { all, baseline, json }: RunOptions): Promise<number> {
  if (!words[0]) throw new UsageError('name the command after --, as in: loopguard run -- npm test');
  // `scan` or `baseline` is running this script. There findings must fail nothing, and only `baseline` may write a file.
  if (getEnvironmentData(IN_TEST_SCRIPT)) return (await runCommand(words, process.env)).exitCode;
  if (usesPermissionModel(words.join(' '), process.env))
    throw new UsageError("cannot watch a process under Node's permission model. Leave out --permission.");
  const manifest = findUp(process.cwd(), 'package.json');
  const dir = realPath(manifest ? path.dirname(manifest) : process.cwd());
  const setup = { projectRoot: process.cwd(), topRoot: dir };
  const baselineFile = baseline && baselineFileFor(setup);
  if (baselineFile) await mendConflict(baselineFile);
  checkSetup(setup);

  const { exitCode, leftProcesses, records, faults, events } = await watchCommand(words, dir, baseline);
  const run = createServedRun(dir, records, !baseline);
  const report = createReport([baseline ? run : withStrayNotices(run)]);
  const { columns: width, rows: height } = process.stdout;
  if (records.length > 0) process.stdout.write(`\n${renderText(report, { all, color, width, height })}`);
  if (json !== undefined) writeFileAtomically(json, renderJson(report));
  if (baseline && records.length > 0) await addToBaselines(report);

  const isFailing = !baseline && report.summary.sites > 0;
  const remarks = [
    ...cacheWarnings(exitCode === 0 ? readCommandLine(dir, words) : [], events),
    ...faults,
    events.some(({ type }) => type === 'unreached') && NOT_PERMITTED,
    leftProcesses && 'The command left processes running. They have been ended.',
    records.length === 0 && faults.length === 0 && NO_REQUEST,
    exitCode !== 0 && `The command ended with exit code ${exitCode}, so there may be more findings.`,
    isFailing &&
      report.summary.baselinedSites === 0 &&
      'To fail only on new findings from now on, run this once with --baseline before the --.',
  ].filter((remark) => remark !== false);
  if (remarks.length > 0) note();
  remarks.forEach(tell);

  if (exitCode !== 0) return exitCode;
  if (isFailing) return 1;
  return records.length === 0 || faults.length > 0 ? 2 : 0;
}
