import { gapsOf } from './gaps';
import { compareText } from './paths';
import { countRoutes, rankRoutes } from './routes';
import { foldSites } from './sites';
import { sourceListsOf } from './source-lists';
import { folderOf, testFilesOf } from './test-files';
import { roundMs, sum } from './totals';
import { REPORT_VERSION } from './types';
import type { Report, Run, Summary, TestFile } from './types';

const distinct = <T extends string>(items: T[]) => [...new Set(items)].sort(compareText);

function groupNotices(files: readonly Pick<TestFile, 'file' | 'notices'>[]): Summary['notices'] {
  return distinct(files.flatMap((file) => file.notices)).map((message) => ({
    message,
    files: distinct(files.filter((file) => file.notices.includes(message)).map(({ file }) => file)),
  }));
}

export function createReport(runs: Run[]): Report {
  const folder = folderOf(runs);
  const files = testFilesOf(runs, folder);
  const { rows, rowOf } = countRoutes(files);
  const sites = foldSites(files, 'sites', rowOf);
  const advisories = foldSites(files, 'advisories', rowOf);
  const fresh = sites.filter((site) => !site.baselined);
  const known = sites.filter((site) => site.baselined);
  const named = (status: TestFile['status']) =>
    distinct(files.filter((file) => file.status === status).map(({ file }) => file));
  const { counts, ...lists } = sourceListsOf(runs, folder, sites) ?? {};
  const summary: Summary = {
    runners: distinct(runs.map((run) => run.runner)),
    guardedTests: sum(files, (file) => file.guardedTests),
    guardedFiles: named('guarded'),
    unguardedFiles: named('unguarded'),
    failedTests: sum(files, (file) => file.failedTests),
    errors: sum(runs, (run) => run.errors),
    incomplete: gapsOf(runs),
    sites: fresh.length,
    calls: sum(fresh, (site) => site.count),
    blockedMs: roundMs(sum(fresh, (site) => site.durationMs)),
    baselinedSites: known.length,
    baselinedCalls: sum(known, (site) => site.count),
    allowedCalls: sum(files, (file) => file.allowed),
    droppedCalls: {
      include: sum(files, (file) => file.dropped?.include ?? 0),
      only: sum(files, (file) => file.dropped?.only ?? 0),
    },
    only: distinct(files.flatMap((file) => file.only ?? [])),
    omittedCalls: sum(files, (file) => sum(file.tests, (test) => test.omitted)),
    notices: groupNotices(files),
    ...(counts && { source: counts }),
  };
  const routes = rankRoutes(rows.values());
  return {
    tool: 'loopguard',
    version: REPORT_VERSION,
    folder,
    summary,
    sites,
    advisories,
    routes,
    ...lists,
    runs,
  };
}

/** A run that is given twice counts once, and the order of the reports does not matter. */
export function mergeReports(reports: readonly Report[]): Report {
  const runs = new Map(reports.flatMap((report) => report.runs).map((run) => [run.id, run]));
  return createReport(
    [...runs.values()].sort(
      (a, b) => (a.shard?.index ?? 0) - (b.shard?.index ?? 0) || compareText(a.id, b.id),
    ),
  );
}
