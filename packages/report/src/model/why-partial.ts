import { plural } from '@loopguard/core';
import { describeGap } from './gaps';
import { hasServers } from './servers';
import type { Report } from './types';

/** Why a site that is missing from this report may still exist. Empty after a complete, passing, guarded run. */
export function whyPartial({ summary, runs }: Report): string[] {
  const off = runs.flatMap((run) => run.files).filter((file) => file.status === 'off').length;
  const { failedTests, errors, unguardedFiles, guardedTests, omittedCalls } = summary;
  return [
    ...summary.incomplete.map(describeGap),
    failedTests > 0 && `${plural(failedTests, 'test')} failed`,
    errors > 0 && `${plural(errors, 'error')} occurred outside tests`,
    unguardedFiles.length > 0 && `${plural(unguardedFiles.length, 'test file')} ran unguarded`,
    off > 0 && `the guard was off in ${plural(off, 'test file')}`,
    guardedTests === 0 && !hasServers({ runs }) && 'no test was guarded',
    omittedCalls > 0 && `${plural(omittedCalls, 'call')} could not be recorded`,
  ].filter((reason) => reason !== false);
}
