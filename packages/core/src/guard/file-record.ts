import type { FileRecord, RouteRecord } from '../model/file-record';
import { addRoute } from '../watch/request-log';
import { foldKnownCalls } from './fold-known';
import { recordOf } from './test-result';
import type { TestFile } from './test';

export function fileRecordOf(testFile: string, file: TestFile, notices: string[]): FileRecord {
  const { root, baselineFile, mode, only, mayBeReported } = file.settings;
  const { guardedTests, allow: allowed, ...dropped } = file.counts;
  const results = [...file.results.values()];
  const routes = new Map<string, RouteRecord>();
  for (const route of results.flatMap((result) => result.routes)) addRoute(routes, route);
  const withFindings = results.filter(({ entries, advisories }) => entries.length + advisories.length > 0);
  const tests = (mayBeReported ? withFindings : foldKnownCalls(withFindings)).map(recordOf);
  return {
    testFile,
    root,
    baselineFile,
    mode,
    only,
    guardedTests,
    allowed,
    dropped,
    tests,
    routes: [...routes.values()],
    notices,
  };
}
